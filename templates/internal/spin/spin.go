// Package spin is the template for back-off and padding.
package spin

// Padding keeps its neighbours on different cache lines. Some processors fetch
// lines in pairs, hence 128 bytes.
type Padding [paddingSize]byte

//concgen:shrink 0
const paddingSize = 128

// The first pause and the limit on their growth, in turns of an empty loop.
const (
	firstPause = 1 << 6
	//concgen:shrink 0
	pauseLimit = 1 << 14
)

// A Backoff pauses for longer after each lost race, up to a limit, so that the
// winner keeps the cache line for a few operations. It waits for no event, and
// so costs an operation none of its progress guarantee.
type Backoff struct{ turns int }

func (b *Backoff) Pause() {
	if b.turns < pauseLimit {
		b.turns = 2*b.turns + firstPause
	}
	for range b.turns {
	}
}

// lingerTurns is some microseconds, in turns of an empty loop.
//
//concgen:shrink 0
const lingerTurns = 1 << 14

// Linger is for a goroutine that has caught up with the other end of a queue. Close
// behind, the two would pass a cache line back and forth for every element. After a
// short wait, each has lines of its own to work through.
func Linger() {
	for range lingerTurns {
	}
}

// lingerHoldOff is how often the other end must move after a wait in vain.
//
//concgen:shrink 1
const lingerHoldOff = 256

// A Pacer lets one goroutine linger for as long as that pays. After a wait that
// brought nothing, there is no other until the queue has seen much more use.
type Pacer struct{ holdOff int }

// Wait reports whether it lingered. Call [Pacer.Paid] if that brought something.
func (p *Pacer) Wait() bool {
	if p.holdOff > 0 {
		return false
	}
	p.holdOff = lingerHoldOff
	Linger()
	return true
}

func (p *Pacer) Paid() { p.holdOff = 0 }

// Used notes that the other end has moved.
func (p *Pacer) Used() {
	if p.holdOff > 0 {
		p.holdOff--
	}
}
