package lib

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
