package lib

//concgen:type queue progress=lock-free producers=single
type Ring[T any] struct{}

//concgen:op enqueue
func (*Ring[T]) TryEnqueue(T) bool { return true }

//concgen:op enqueuebatch
func (*Ring[T]) TryEnqueueBatch([]T) int { return 0 }

//concgen:op dequeue
func (*Ring[T]) TryDequeue() (v T, ok bool) { return }

//concgen:type deque progress=lock-free
type Deque struct{}

//concgen:op push
func (*Deque) Push(int) {}
