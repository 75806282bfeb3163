package a

import (
	"sync"

	"lib"
)

type Bank struct {
	mu       sync.Mutex
	accounts []*Account
}

type Account struct {
	mu   sync.Mutex
	bank *Bank
}

func (a *Account) check() {
	a.mu.Lock()
	defer a.mu.Unlock()
}

func (b *Bank) Audit() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, a := range b.accounts {
		a.check()
	}
}

func (b *Bank) remove() {
	b.mu.Lock()
	defer b.mu.Unlock()
}

func (a *Account) Close() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.bank.remove() // want `a.go:40 takes Bank.mu while holding Account.mu, by Bank.remove \(a.go:33\); a.go:28 takes Account.mu while holding Bank.mu, by Account.check \(a.go:20\)`
}

var x, y, z sync.Mutex

func XY() { x.Lock(); y.Lock(); y.Unlock(); x.Unlock() }
func YZ() { y.Lock(); z.Lock(); z.Unlock(); y.Unlock() }
func ZX() { z.Lock(); x.Lock(); x.Unlock(); z.Unlock() } // want `a.go:47 takes x while holding z; a.go:45 takes y while holding x; a.go:46 takes z while holding y`

func AcrossPackages() {
	lib.Inner.Lock()
	lib.Outer.Lock() // want `takes Outer while holding Inner; lib.go:12 takes Inner while holding Outer`
	lib.Outer.Unlock()
	lib.Inner.Unlock()
}

var own sync.Mutex

func ThroughAnImport() { own.Lock(); lib.Log(); own.Unlock() }
func Back()            { lib.Journal.Lock(); own.Lock(); own.Unlock(); lib.Journal.Unlock() } // want `takes own while holding Journal`

// The rest is right.

var gate, p, q sync.Mutex

func GatedPQ() {
	gate.Lock()
	p.Lock()
	q.Lock()
	q.Unlock()
	p.Unlock()
	gate.Unlock()
}
func GatedQP() {
	gate.Lock()
	q.Lock()
	p.Lock()
	p.Unlock()
	q.Unlock()
	gate.Unlock()
}

var first, second sync.Mutex

func InOrder()    { first.Lock(); second.Lock(); second.Unlock(); first.Unlock() }
func OneAtATime() { second.Lock(); second.Unlock(); first.Lock(); first.Unlock() }
func InGoroutine() {
	second.Lock()
	go InOrder()
	second.Unlock()
}

func ByTrying() {
	second.Lock()
	if first.TryLock() {
		first.Unlock()
	}
	second.Unlock()
}

func reorder() { second.Unlock(); first.Lock(); second.Lock() }

func DroppedAndRetaken() { second.Lock(); reorder(); second.Unlock(); first.Unlock() }

func Transfer(from, to *Account) {
	from.mu.Lock()
	to.mu.Lock()
	to.mu.Unlock()
	from.mu.Unlock()
}

type Pool struct {
	mu    sync.Mutex
	conns []*Conn
}

type Conn struct {
	mu   sync.Mutex
	pool *Pool
}

func (c *Conn) Return() { c.mu.Lock(); c.pool.mu.Lock(); c.pool.mu.Unlock(); c.mu.Unlock() }

func (p *Pool) BeforeSharing() {
	p.mu.Lock()
	c := &Conn{pool: p}
	c.mu.Lock()
	c.mu.Unlock()
	p.conns = append(p.conns, c)
	p.mu.Unlock()
}
