package model

import (
	"fmt"
	"slices"
)

// The operations of sets and maps. OK is the method's boolean result, and is true
// where it has none.
const (
	OpAdd OpKind = OpTake + 1 + iota
	OpRemove
	OpContains

	OpLoad
	OpStore
	OpLoadOrStore
	OpLoadAndDelete
	OpDelete
	OpSwap
	OpCompareAndSwap
	OpCompareAndDelete
	// OpCompute acts as [ActionFor] says. Expected is what it was shown, or [Absent].
	OpCompute
	OpClear
	// OpScan is an iteration. What it saw of each key counts as a read of its own.
	OpScan
)

// Absent stands for no value.
const Absent = -2

// What a map's Compute can be told to do.
const (
	ActionKeep = iota
	ActionStore
	ActionDelete
)

// ActionFor is what a Compute with that value decides.
func ActionFor(value int) int { return value % 3 }

// SetModel holds each key at most once. Its [State] lists them in order.
type SetModel struct{}

// Step implements [Model].
func (SetModel) Step(state State, op Operation) (State, bool) {
	i, present := slices.BinarySearch(state, op.Key)
	switch {
	case op.Kind == OpScan:
		return state, true
	case op.Kind == OpAdd && !present:
		return slices.Insert(state, i, op.Key), op.OK
	case op.Kind == OpAdd:
		return state, !op.OK
	case op.Kind == OpRemove && present:
		return slices.Delete(state, i, i+1), op.OK
	}
	return state, op.OK == present
}

// Describe implements [Model].
func (SetModel) Describe(op Operation) string {
	if op.Kind == OpScan {
		return "all()"
	}
	return fmt.Sprintf("%s(%d) = %t", []string{"add", "remove", "contains"}[op.Kind-OpAdd], op.Key, op.OK)
}

// MapModel behaves as sync.Map does. Its [State] lists each key, in order, and
// then that key's value.
type MapModel struct{}

// Step implements [Model].
func (MapModel) Step(state State, op Operation) (State, bool) {
	i := 0
	for i < len(state) && state[i] < op.Key {
		i += 2
	}
	present := i < len(state) && state[i] == op.Key
	loadedRightly := op.OK == present && (!present || op.Result == state[i+1])
	matches := present && state[i+1] == op.Expected

	stores, removes, allowed := false, false, true
	switch op.Kind {
	case OpLoad:
		allowed = loadedRightly
	case OpStore:
		stores = true
	case OpLoadOrStore:
		stores, allowed = !present, loadedRightly && (present || op.Result == op.Value)
	case OpLoadAndDelete:
		removes, allowed = present, loadedRightly
	case OpDelete:
		removes = present
	case OpSwap:
		stores, allowed = true, loadedRightly
	case OpCompareAndSwap:
		stores, allowed = matches, op.OK == matches
	case OpCompareAndDelete:
		removes, allowed = matches, op.OK == matches
	case OpCompute:
		stores, removes = ActionFor(op.Value) == ActionStore, ActionFor(op.Value) == ActionDelete && present
		switch allowed = matches || !present && op.Expected == Absent; {
		case stores:
			allowed = allowed && op.OK && op.Result == op.Value
		case removes:
			allowed = allowed && !op.OK
		default:
			allowed = allowed && loadedRightly
		}
	case OpClear:
		return state[:0], true
	}
	switch {
	case removes:
		state = slices.Delete(state, i, i+2)
	case stores && present:
		state[i+1] = op.Value
	case stores:
		state = slices.Insert(state, i, op.Key, op.Value)
	}
	return state, allowed
}

// Describe implements [Model].
func (MapModel) Describe(op Operation) string {
	loaded := "absent"
	if op.OK {
		loaded = fmt.Sprint(op.Result)
	}
	switch op.Kind {
	case OpLoad:
		return fmt.Sprintf("load(%d) = %s", op.Key, loaded)
	case OpStore:
		return fmt.Sprintf("store(%d, %d)", op.Key, op.Value)
	case OpLoadOrStore:
		return fmt.Sprintf("loadorstore(%d, %d) = %d, %t", op.Key, op.Value, op.Result, op.OK)
	case OpLoadAndDelete:
		return fmt.Sprintf("loadanddelete(%d) = %s", op.Key, loaded)
	case OpDelete:
		return fmt.Sprintf("delete(%d)", op.Key)
	case OpSwap:
		return fmt.Sprintf("swap(%d, %d) = %s", op.Key, op.Value, loaded)
	case OpCompareAndSwap:
		return fmt.Sprintf("compareandswap(%d, %d, %d) = %t", op.Key, op.Expected, op.Value, op.OK)
	case OpCompareAndDelete:
		return fmt.Sprintf("compareanddelete(%d, %d) = %t", op.Key, op.Expected, op.OK)
	case OpCompute:
		shown := "absent"
		if op.Expected != Absent {
			shown = fmt.Sprint(op.Expected)
		}
		return fmt.Sprintf("compute(%d, %s) = %s, from %s", op.Key, []string{"keep", fmt.Sprint("store ", op.Value), "delete"}[ActionFor(op.Value)], loaded, shown)
	case OpScan:
		return "all()"
	}
	return "clear()"
}
