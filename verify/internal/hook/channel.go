package hook

import "unsafe"

// A Case is one send or receive, alone or in a select.
type Case struct {
	Channel any
	Sends   bool
	// Value is what is sent, or what was received.
	Value any
	OK    bool
}

// Select performs one of the cases and returns its index, or returns -1 if there is a default
// and none is ready.
func Select(s Site, hasDefault bool, cases ...*Case) int { return Sim.Select(s, hasDefault, cases) }

// A Sending stands in for the sending end of a channel.
type Sending[T any] struct {
	site    Site
	channel chan<- T
}

func Sender[T any](s Site, channel chan<- T) Sending[T] { return Sending[T]{s, channel} }

// Case prepares a send for a select.
func (s Sending[T]) Case(value T) *Case { return &Case{Channel: s.channel, Sends: true, Value: value} }

func (s Sending[T]) Send(value T) {
	if Current == Native {
		s.channel <- value
	} else {
		Select(s.site, false, s.Case(value))
	}
}

func (s Sending[T]) Close() {
	if Current == Running {
		Sim.Close(s.site, s.channel)
	} else {
		close(s.channel)
	}
}

// A Receiving stands in for the receiving end of a channel.
type Receiving[T any] struct {
	site Site
	// Case is for a select, after which Value, Both or Entry gives the result.
	Case *Case
}

func Receiver[T any](s Site, channel <-chan T) Receiving[T] {
	return Receiving[T]{s, &Case{Channel: channel}}
}

// Wait performs a receive.
func (r Receiving[T]) Wait() Receiving[T] {
	if Current == Native {
		r.Case.Value, r.Case.OK = <-r.Case.Channel.(<-chan T)
	} else {
		r.Case.Value, r.Case.OK = nil, false
		Select(r.site, false, r.Case)
	}
	return r
}

func (r Receiving[T]) Value() T {
	value, _ := r.Case.Value.(T)
	return value
}

func (r Receiving[T]) Both() (T, bool) { return r.Value(), r.Case.OK }

// Entry is Both as a map to index with 0, whose second result suits any boolean type.
func (r Receiving[T]) Entry() map[int]T {
	if !r.Case.OK {
		return nil
	}
	return map[int]T{0: r.Value()}
}

// Messages starts a range. The zero value is for declaring the loop's variable.
func Messages[T any](s Site, channel <-chan T) (cursor Receiving[T], value T) {
	return Receiver(s, channel), value
}

func (r Receiving[T]) Next() bool { return r.Wait().Case.OK }

func (r Receiving[T]) Get() T { return r.Value() }

// ChannelLength stands in for len of a channel.
func ChannelLength[C any](s Site, channel C) int {
	if Current == Running {
		return Sim.ChannelLength(s, channel)
	}
	if p := *(*unsafe.Pointer)(unsafe.Pointer(&channel)); p != nil {
		return len(*(*chan struct{})(unsafe.Pointer(&p)))
	}
	return 0
}
