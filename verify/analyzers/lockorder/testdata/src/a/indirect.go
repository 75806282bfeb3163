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
