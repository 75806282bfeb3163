package model

import "fmt"

// The operations of a lock. OK is false only when a try fails.
const (
	OpLock OpKind = OpScan + 1 + iota
	OpTryLock
	OpUnlock
)

// LockModel has one holder at a time. Its [State] is empty while it is free.
type LockModel struct{}

// Step implements [Model].
func (LockModel) Step(state State, op Operation) (State, bool) {
	held := len(state) > 0
	switch {
	case op.Kind == OpUnlock:
		return state[:0], held
	case !op.OK:
		return state, held
	}
	return append(state[:0], 1), !held
}

// Describe implements [Model].
func (LockModel) Describe(op Operation) string {
	switch op.Kind {
	case OpLock:
		return "lock()"
	case OpUnlock:
		return "unlock()"
	}
	return fmt.Sprintf("trylock() = %t", op.OK)
}
