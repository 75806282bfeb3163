// Package custom has types that are none of the standard structures.
package custom

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"sync"
)

var errFunds = errors.New("insufficient funds")

type plainAccount struct{ balance int }

func (a *plainAccount) Balance() int  { return a.balance }
func (a *plainAccount) Deposit(n int) { a.balance += n }
func (a *plainAccount) Withdraw(n int) error {
	if a.balance < n {
		return errors.New("insufficient funds")
	}
	a.balance -= n
	return nil
}

type Account struct {
	mu      sync.Mutex
	balance int
}

func (a *Account) Balance() int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.balance
}

func (a *Account) Deposit(n int) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.balance += n
}

// Withdraw checks in one critical section, and acts in another.
func (a *Account) Withdraw(n int) error {
	if a.Balance() < n {
		return errFunds
	}
	a.Deposit(-n)
	return nil
}

func (a *Account) Print(io.Writer) {}

type SafeAccount struct{ Account }

func (a *SafeAccount) Withdraw(n int) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.balance < n {
		return errFunds
	}
	a.balance -= n
	return nil
}

// Overdrawn agrees with itself, and not with the model.
type Overdrawn struct{ Account }

func (a *Overdrawn) Withdraw(n int) error {
	a.Deposit(-n)
	return nil
}

type Dice struct{}

func (*Dice) Roll() int { return rand.IntN(6) }

// A Meeting's calls return only in pairs.
type Meeting struct{ values chan int }

func NewMeeting() *Meeting { return &Meeting{make(chan int)} }

func (m *Meeting) Offer(_ context.Context, value bool) {
	m.values <- len(map[bool]string{true: "x"}[value])
}

func (m *Meeting) Accept() int { return <-m.values }

type Latch struct {
	mu     sync.Mutex
	opened *sync.Cond
	isOpen bool
}

func NewLatch() *Latch {
	l := &Latch{}
	l.opened = sync.NewCond(&l.mu)
	return l
}

// Open wakes only one waiter.
func (l *Latch) Open() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.isOpen = true
	l.opened.Signal()
}

func (l *Latch) Wait() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for !l.isOpen {
		l.opened.Wait()
	}
}

type Pile struct {
	mu    sync.Mutex
	items []int
}

func (p *Pile) Add() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.items = append(p.items, 1)
}

func (p *Pile) isEmpty() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return len(p.items) == 0
}

func (p *Pile) Remove() {
	if p.isEmpty() {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	_ = p.items[0] // @empty
	p.items = p.items[1:]
}
