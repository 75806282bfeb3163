package locked

// What a channel uses of the queue that takes this one's place. This file is not part of the template.

func (q *Queue[T]) MayHold() bool { return true }

func (q *Queue[T]) Capacity() int { return 0 }
