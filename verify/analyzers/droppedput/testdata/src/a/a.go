package a

import "lib"

type Embedding struct{ *lib.Ring[int] }

func Wrong(q *lib.Ring[int], e Embedding) {
	q.TryEnqueue(1)        // want `the result of TryEnqueue is dropped`
	e.TryEnqueue(1)        // want `dropped`
	go q.TryEnqueue(1)     // want `dropped`
	defer q.TryEnqueue(1)  // want `dropped`
	q.TryEnqueueBatch(nil) // want `the result of TryEnqueueBatch is dropped`
}

type Unannotated struct{}

func (Unannotated) TryEnqueue(int) bool { return true }

func Right(q *lib.Ring[int], d *lib.Deque) {
	for !q.TryEnqueue(1) {
		q.TryDequeue()
	}
	_ = q.TryEnqueue(2)
	d.Push(1)
	Unannotated{}.TryEnqueue(1)
}
