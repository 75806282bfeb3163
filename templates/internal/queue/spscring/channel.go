//go:build under_channel

package spscring

// MayHold is false only if the queue was empty at some instant during the call. It is for a consumer.
func (q *Queue[T]) MayHold() bool { return q.consumer.head != q.tail.Load() }

func (q *Queue[T]) Capacity() int { return len(q.slots) - 1 }
