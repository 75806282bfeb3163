//go:build under_channel

package ring

// MayHold is false only if the queue was empty at some instant during the call. It is for a consumer.
func (q *Queue[T]) MayHold() bool {
	head := q.head.Load()
	return q.slots[head%q.size()].Load().stamp.Load() >= head*stampStep+filled
}

func (q *Queue[T]) Capacity() int { return len(q.slots) }
