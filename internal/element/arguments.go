package element

import (
	"go/types"
	"iter"
	"slices"
)

// mostGuesses bounds the search for type arguments.
const mostGuesses = 2000

// A Preference is the types to try first as type arguments.
type Preference [2]types.BasicKind

var (
	// ForTests puts first a type with a pointer, whose retention a test can see.
	ForTests = Preference{types.String, types.Int}
	// ForTraces puts first the type that is easiest to read.
	ForTraces = Preference{types.Int, types.String}
)

// argumentLists yields guesses at type arguments, likeliest first: the parts of
// the sample's type, if there is one, then what each constraint suggests.
func (c *Code) argumentLists(sampled [2]types.Type, first Preference) iter.Seq[[]types.Type] {
	params := slices.Collect(c.signature.TypeParams().TypeParams())
	known := map[*types.TypeParam]types.Type{}
	for i, t := range sampled {
		if t != nil {
			match(c.signature.Params().At(i).Type(), t, known)
		}
	}
	return func(yield func([]types.Type) bool) {
		guesses := 0
		var extend func(chosen []types.Type) bool
		extend = func(chosen []types.Type) bool {
			if len(chosen) == len(params) {
				guesses++
				return yield(c.close(chosen)) && guesses < mostGuesses
			}
			param := params[len(chosen)]
			options := candidates(param, first)
			if t, ok := known[param]; ok {
				options = []types.Type{t}
			}
			for _, option := range options {
				if !extend(append(slices.Clone(chosen), option)) {
					return false
				}
			}
			return true
		}
		extend(nil)
	}
}

func candidates(param *types.TypeParam, first Preference) []types.Type {
	constraint := param.Underlying().(*types.Interface)
	options := append([]types.Type{types.Typ[first[0]], types.Typ[first[1]]}, terms(constraint)...)
	if constraint.IsMethodSet() {
		options = append(options, param.Constraint())
	}
	// Leave out what can never do, or a few parameters would use up the guesses.
	return slices.DeleteFunc(options, func(t types.Type) bool {
		_, isBasic := t.(*types.Basic)
		return isBasic && len(terms(constraint)) == 0 && constraint.NumMethods() > 0
	})
}

// close replaces the parameters that arguments mention, as E in "S ~[]E", with
// their own arguments. It leaves any that cannot be, which then fail validation.
func (c *Code) close(arguments []types.Type) []types.Type {
	closed := slices.Clone(arguments)
	for range arguments {
		for i, argument := range closed {
			closed[i] = substitute(argument, closed)
		}
	}
	for i, argument := range closed {
		if mentionsParam(argument) {
			closed[i] = types.NewStruct(nil, nil)
		}
	}
	return closed
}

// components takes a type apart, and returns a way to make its like from other
// components. Types that it does not take apart have none.
func components(t types.Type) (parts []types.Type, rebuild func([]types.Type) types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Pointer:
		return []types.Type{t.Elem()}, func(p []types.Type) types.Type { return types.NewPointer(p[0]) }
	case *types.Slice:
		return []types.Type{t.Elem()}, func(p []types.Type) types.Type { return types.NewSlice(p[0]) }
	case *types.Array:
		return []types.Type{t.Elem()}, func(p []types.Type) types.Type { return types.NewArray(p[0], t.Len()) }
	case *types.Chan:
		return []types.Type{t.Elem()}, func(p []types.Type) types.Type { return types.NewChan(t.Dir(), p[0]) }
	case *types.Map:
		return []types.Type{t.Key(), t.Elem()}, func(p []types.Type) types.Type { return types.NewMap(p[0], p[1]) }
	case *types.Named:
		return slices.Collect(t.TypeArgs().Types()), func(p []types.Type) types.Type {
			instance, _ := types.Instantiate(nil, t.Origin(), p, false) // only validation can fail
			return instance
		}
	case *types.Struct:
		fields := slices.Collect(t.Fields())
		tags := make([]string, len(fields))
		for i := range fields {
			tags[i] = t.Tag(i)
		}
		return typesOf(fields), func(p []types.Type) types.Type { return types.NewStruct(retyped(fields, p), tags) }
	case *types.Signature:
		variables := slices.AppendSeq(slices.Collect(t.Params().Variables()), t.Results().Variables())
		return typesOf(variables), func(p []types.Type) types.Type {
			all, n := retyped(variables, p), t.Params().Len()
			return types.NewSignatureType(nil, nil, nil, types.NewTuple(all[:n]...), types.NewTuple(all[n:]...), t.Variadic())
		}
	case *types.Interface:
		for method := range t.Methods() {
			parts = append(parts, method.Type())
		}
		return parts, func(p []types.Type) types.Type {
			methods := make([]*types.Func, len(p))
			for i := range p {
				methods[i] = types.NewFunc(t.Method(i).Pos(), t.Method(i).Pkg(), t.Method(i).Name(), p[i].(*types.Signature))
			}
			return types.NewInterfaceType(methods, nil).Complete()
		}
	}
	return nil, nil
}

func typesOf(variables []*types.Var) []types.Type {
	found := make([]types.Type, len(variables))
	for i, v := range variables {
		found[i] = v.Type()
	}
	return found
}

func retyped(variables []*types.Var, to []types.Type) []*types.Var {
	changed := make([]*types.Var, len(variables))
	for i, v := range variables {
		changed[i] = types.NewField(v.Pos(), v.Pkg(), v.Name(), to[i], v.Embedded())
	}
	return changed
}

func mentionsParam(t types.Type) bool {
	_, isParam := types.Unalias(t).(*types.TypeParam)
	parts, _ := components(t)
	return isParam || slices.ContainsFunc(parts, mentionsParam)
}

// substitute puts in the arguments that themselves mention no parameter.
func substitute(t types.Type, arguments []types.Type) types.Type {
	if param, ok := types.Unalias(t).(*types.TypeParam); ok && !mentionsParam(arguments[param.Index()]) {
		return arguments[param.Index()]
	}
	parts, rebuild := components(t)
	if !slices.ContainsFunc(parts, mentionsParam) {
		return t
	}
	for i, part := range parts {
		parts[i] = substitute(part, arguments)
	}
	return rebuild(parts)
}

// match records what each parameter in pattern must be for it to equal t.
func match(pattern, t types.Type, known map[*types.TypeParam]types.Type) {
	if param, ok := types.Unalias(pattern).(*types.TypeParam); ok {
		known[param] = t
		return
	}
	wanted, _ := components(pattern)
	if found, _ := components(t); len(found) == len(wanted) {
		for i := range wanted {
			match(wanted[i], found[i], known)
		}
	}
}
