// Package adaptive is the template for spinning only where that has been paying.
package adaptive

import "sync/atomic"

// A SpinPolicy says whether a goroutine should spin before it sleeps. Spinning pays only if
// the goroutine that it awaits is running, and is quick. So after spins that were in vain,
// more and more waits go straight to sleep before the next trial.
type SpinPolicy struct {
	verdict atomic.Uint32
	// The owner's mutex guards these: how many sleeps come between trials, and how many are left.
	interval, left int
}

const (
	untested = iota
	paying
	notPaying
)

// longestInterval is 0 for the model checker, whose goroutines do not spin.
//
//concgen:shrink 0
const longestInterval = 1024

func (p *SpinPolicy) ShouldSpin() bool { return longestInterval > 0 && p.verdict.Load() != notPaying }

// NotePaid is called without the mutex, after a spin that saved a sleep.
func (p *SpinPolicy) NotePaid() {
	if p.verdict.Load() != paying {
		p.verdict.Store(paying)
	}
}

// NoteSleep is called with the mutex, by a goroutine that is about to sleep.
func (p *SpinPolicy) NoteSleep() {
	if longestInterval == 0 {
		return
	}
	switch p.verdict.Load() {
	case paying:
		p.interval = 0
		p.verdict.Store(untested)
	case untested:
		if p.interval < longestInterval {
			p.interval = 2*p.interval + 1
		}
		p.left = p.interval
		p.verdict.Store(notPaying)
	case notPaying:
		p.left--
		if p.left <= 0 {
			p.verdict.Store(untested)
		}
	}
}
