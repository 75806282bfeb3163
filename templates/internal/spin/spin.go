// Package spin is the template for back-off and padding.
package spin

// Padding keeps its neighbours on different cache lines. Some processors fetch
// lines in pairs, hence 128 bytes.
type Padding [paddingSize]byte

//concgen:shrink 0
const paddingSize = 128

// firstPause, like all pauses, is in turns of an empty loop. About two take a nanosecond.
const firstPause = 1 << 6

const (
	// Each pause is about this many times the one before, until one has passed the limit.
	pauseGrowth = 16
	//concgen:shrink 0
	pauseLimit = 1 << 12
)

// A Backoff pauses after a lost race: for tens of nanoseconds at first, and for longer
// each time that the same call loses again, so that a busy winner keeps the cache line. It
// waits for no event, and so costs an operation none of its progress guarantee.
type Backoff struct{ turns int }

func (b *Backoff) Pause() {
	if b.turns < pauseLimit {
		b.turns = pauseGrowth*b.turns + firstPause
	}
	for range b.turns {
	}
}

// briefWait is a few microseconds, in turns. That is about what it costs to put a thread
// to sleep and wake it.
//
//concgen:shrink 1
const briefWait = 1 << 13

// copiedInBriefWait is how many bytes can surely be copied in that time, even to new pages.
const copiedInBriefWait = 1 << 10

// A Patience spaces out a goroutine's looks at something that another is about to do, and
// says when to stop looking.
type Patience struct{ waited uint64 }

// Wait pauses before the next look. It returns false instead once a brief wait is over.
func (p *Patience) Wait() bool { return p.WaitForCopy(0) }

// WaitForCopy is [Patience.Wait], with more time for a goroutine that must copy size bytes.
func (p *Patience) WaitForCopy(size uintptr) bool {
	if p.waited >= briefWait*(1+uint64(size)/copiedInBriefWait) {
		return false
	}
	turns := firstPause + p.waited/2
	for range turns {
	}
	p.waited += turns
	return true
}
