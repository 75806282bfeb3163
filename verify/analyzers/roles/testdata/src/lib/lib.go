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

//concgen:op pop
func (*Deque) TryPop() (int, bool) { return 0, false }

//concgen:op steal
func (*Deque) TrySteal() (int, bool) { return 0, false }

//concgen:type stack progress=lock-free
type Stack struct{}

func (*Stack) Handle() *Handle { return new(Handle) }

//concgen:handle Stack
type Handle struct{}

//concgen:op push
func (*Handle) Push(int) {}

func (*Handle) Release() {}

func Fill(h *Handle) { h.Push(1) }

func Finish(h *Handle) { h.Release() }
