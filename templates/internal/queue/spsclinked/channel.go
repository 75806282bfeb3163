//go:build under_channel

package spsclinked

// MayHold is false only if the queue was empty at some instant during the call. It is for a consumer.
func (q *Queue[T]) MayHold() bool { return q.consumer.count != q.added.Load() }
