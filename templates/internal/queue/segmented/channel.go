//go:build under_channel

package segmented

// MayHold is false only if the queue was empty at some instant during the call. It is for a consumer.
func (q *Queue[T]) MayHold() bool {
	head := q.head.Load()
	if i := q.takenFrom(head); i < segmentSize {
		return head.cells[i].state.Load() != unsettled
	}
	return head.next.Load() != nil
}
