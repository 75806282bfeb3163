package locks

import (
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// mutexOfCond returns the mutex that a locker stands for, if that is the L of a [sync.Cond] and the
// package shows how it is set. The place is zero if the mutex has no other name.
func (a *analyzer) mutexOfCond(locker ssa.Value) (mutex hold, ok bool) {
	field, _ := program.Loaded(a.Resolve(locker)).(*ssa.FieldAddr)
	if !isLockerOfCond(field) {
		return hold{}, false
	}
	if made := a.lockerIn(field.X); made != nil {
		return a.mutexOf(made)
	}
	holder, owner := a.Holder(field.X)
	settings := a.lockersOf(holder, field)
	for i, setting := range settings {
		next, ok := a.mutexOf(setting.Value)
		if next.place.Root != nil && owner != nil {
			next = a.moved(next, setting, owner)
		}
		if !ok || i > 0 && next != mutex {
			return hold{}, false
		}
		mutex = next
	}
	return mutex, len(settings) > 0
}

func isLockerOfCond(field *ssa.FieldAddr) bool {
	if field == nil {
		return false
	}
	f := program.Field(field)
	return f != nil && f.Name() == "L" && f.Pkg().Path() == "sync"
}

// lockersOf returns what the package gives as L to the Cond in a variable.
func (a *analyzer) lockersOf(cond program.Variable, field *ssa.FieldAddr) (lockers []program.Stored) {
	for _, stored := range a.Stores(cond) {
		if stored.Value = a.lockerIn(stored.Value); stored.Value != nil {
			lockers = append(lockers, stored)
		}
	}
	for _, stored := range a.Stores(a.Variable(field)) {
		if holder, owner := a.Holder(stored.Owner); holder == cond {
			stored.Owner = owner
			lockers = append(lockers, stored)
		}
	}
	return lockers
}

// lockerIn returns the L of a Cond that NewCond or a literal has just made, or nil.
func (a *analyzer) lockerIn(cond ssa.Value) ssa.Value {
	cond = a.Resolve(cond)
	if from := program.Loaded(cond); from != nil {
		cond = from
	}
	switch cond := cond.(type) {
	case *ssa.Call:
		if call := a.Call(cond); call.Is("sync.NewCond") {
			return call.Args[0]
		}
	case *ssa.Alloc:
		for _, user := range *cond.Referrers() {
			if field, _ := user.(*ssa.FieldAddr); isLockerOfCond(field) {
				for _, user := range *field.Referrers() {
					if store, ok := user.(*ssa.Store); ok {
						return store.Val
					}
				}
			}
		}
	}
	return nil
}

func (a *analyzer) mutexOf(locker ssa.Value) (mutex hold, ok bool) {
	locker = a.Resolve(locker)
	if made, ok := locker.(*ssa.Call); ok && a.Call(made).Is("(*sync.RWMutex).RLocker") {
		locker, mutex.read = a.Resolve(made.Call.Args[0]), true
	}
	mutex.place, mutex.class = a.Place(locker), a.classOf(locker)
	name := annotated.TypeName(locker.Type())
	return mutex, name != nil && name.Pkg() != nil && name.Pkg().Path() == "sync" && name.Name() != "Locker"
}

// moved names the mutex that a constructor gave to the Cond of one object, in another of its type.
func (a *analyzer) moved(mutex hold, setting program.Stored, owner ssa.Value) hold {
	if setting.Owner == nil {
		return hold{}
	}
	made := a.Place(setting.Owner)
	// The constructor may put one pointer both in a field and in the Cond.
	for instr := range program.Instructions(setting.At.Parent()) {
		if store, ok := instr.(*ssa.Store); ok && !mutex.place.Within(made) && a.Place(store.Val) == mutex.place && a.Place(store.Addr).Within(made) && store != setting.At {
			mutex.place, mutex.class = a.Place(store.Addr).Then("*"), a.classOf(store.Addr)
		}
	}
	if !mutex.place.Within(made) {
		return hold{}
	}
	mutex.place = a.Place(owner).Then(strings.TrimPrefix(mutex.place.Path, made.Path))
	return mutex
}
