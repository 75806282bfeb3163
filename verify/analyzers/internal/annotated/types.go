package annotated

import (
	"go/types"

	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
)

// TypeName returns the declaration of the named type that t is or points to,
// or nil. All instances of a generic type share one.
func TypeName(t types.Type) *types.TypeName {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok {
		return named.Origin().Obj()
	}
	return nil
}

// IsBoolean reports whether t is a boolean type.
func IsBoolean(t types.Type) bool { return isBasic(t, types.IsBoolean) }

// IsInteger reports whether t is an integer type.
func IsInteger(t types.Type) bool { return isBasic(t, types.IsInteger) }

func isBasic(t types.Type, property types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&property != 0
}

// WordBits is the width of an integer or an atomic integer, and otherwise zero.
func WordBits(sizes types.Sizes, t types.Type) int {
	word := t
	if name := TypeName(t); name != nil && name.Pkg() != nil && name.Pkg().Path() == "sync/atomic" {
		load, _, _ := types.LookupFieldOrMethod(t, true, nil, "Load")
		word = load.(*types.Func).Signature().Results().At(0).Type()
	}
	if !IsInteger(word) {
		return 0
	}
	return 8 * int(sizes.Sizeof(word))
}

// IsLock reports whether t is, or points to, something with Lock and Unlock methods, or a [sync.Cond].
func IsLock(t types.Type) bool {
	if name := TypeName(t); name != nil && name.Pkg() != nil && name.Pkg().Path() == "sync" && name.Name() == "Cond" {
		return true
	}
	found, _, _ := types.LookupFieldOrMethod(t, true, nil, "Lock")
	method, ok := found.(*types.Func)
	return ok && primitive.LockingOf(method) == primitive.Lock
}
