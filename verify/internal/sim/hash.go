package sim

import (
	"math"
	"reflect"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

func (engine) Hash(seed uint64, value any) uint64 {
	defer hook.Resume(hook.Suspend())
	if indirect, ok := value.(hook.Indirect); ok {
		return hashValue(seed, reflect.NewAt(reflect.TypeOf(indirect.Sample), indirect.Address).Elem())
	}
	return hashValue(seed, reflect.ValueOf(value))
}

func hashValue(hash uint64, v reflect.Value) uint64 {
	switch kind := v.Kind(); {
	case v.CanInt():
		return sched.Mix(sched.Mix(hash + uint64(v.Int())))
	case v.CanUint():
		return sched.Mix(sched.Mix(hash + v.Uint()))
	case v.CanFloat():
		return sched.Mix(sched.Mix(hash + math.Float64bits(v.Float()+0))) // -0 + 0 is 0
	case kind == reflect.Bool:
		return sched.Mix(hash + uint64(bit(v.Bool())))
	case kind == reflect.String:
		return hook.HashString(hash, v.String())
	case kind == reflect.Interface && !v.IsNil():
		return hashValue(hash, v.Elem())
	case kind == reflect.Array:
		for i := range v.Len() {
			hash = hashValue(hash, v.Index(i))
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if v.Type().Field(i).Name != "_" {
				hash = hashValue(hash, v.Field(i))
			}
		}
	}
	// An address differs from run to run, so all pointers collide.
	return hash
}
