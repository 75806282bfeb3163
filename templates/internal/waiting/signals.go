package waiting

import "reflect"

// Fired is a signal that nobody need wait for.
var Fired = Fire(make(chan struct{}))

// NewSignal returns a channel that whoever may use the line's owner may close.
func (l *Line) NewSignal() chan struct{} {
	if !l.belongsToBubble && isInBubble() {
		return takeIdleWaiter().wakeup
	}
	return make(chan struct{})
}

// Fire closes a signal. It goes through reflect, since this package may have its own close.
func Fire(signal chan struct{}) <-chan struct{} {
	reflect.ValueOf(signal).Close()
	return signal
}
