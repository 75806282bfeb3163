package a

import (
	"fmt"
	"sync"
)

type Logger struct {
	mu   sync.Mutex
	last string
}

func (l *Logger) Print(args ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.last = fmt.Sprint(args...) // want `lock order cycle: .* takes Rules.mu while holding Logger.mu, by Rules.String`
}

type Rules struct {
	mu  sync.Mutex
	log *Logger
}

func (r *Rules) String() string { r.mu.Lock(); defer r.mu.Unlock(); return "rules" }
func (r *Rules) Dump()          { r.log.Print(r) }

func (r *Rules) Change() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.log.Print("changed")
}

type Mock struct{ callsMu, getMu, putMu sync.Mutex }

func (m *Mock) record() { m.callsMu.Lock(); m.callsMu.Unlock() }
func (m *Mock) Get()    { m.getMu.Lock(); defer m.getMu.Unlock(); m.record() }
func (m *Mock) Put()    { m.putMu.Lock(); defer m.putMu.Unlock(); m.record() }

// Both locks are out of order, and one finding will do.
func (m *Mock) Calls() {
	m.callsMu.Lock()
	defer m.callsMu.Unlock()
	m.getMu.Lock() // want `lock order cycle: .* takes Mock.getMu while holding Mock.callsMu`
	defer m.getMu.Unlock()
	m.putMu.Lock()
	defer m.putMu.Unlock()
}
