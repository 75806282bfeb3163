package structure

const comparableKey = "# Any type that a built-in map can have as its key.\n"

// AnyType is the comment above a type in a starter.
const AnyType = "# Any Go type, such as string, \"*model.Job\" or \"[]byte\".\n"

// iteration calls a method whose result is an iterator. Not every module can range over one.
func iteration(signature, loop string) Operation {
	return Operation{Name: "all", Methods: one("All"), Forms: form(signature, "$M()("+loop+")"), Letter: "i",
		WhenTrue: OK, Extra: true, MayDiffer: true, Weaker: eachKeyAtSomeInstant}
}

const eachKeyAtSomeInstant = "each key as at some instant"

// firstCounting is counting for a structure that has had it from its first release.
var firstCounting = func() Operation {
	op := counting
	op.GivesWay = false
	return op
}()

func keyedSuite(rules string, v Variant) Suite {
	s := Suite{Rules: rules, Benchmark: "KeyedBenchmark"}
	for _, name := range []string{"Sequential", "Linearizable", "LongRun", "Iteration", "Collectable", "Panics"} {
		s.add(true, name, "Keyed"+name)
	}
	s.add(v.UpdatesInPlace, "SteadyState", "KeyedSteadyState")
	return s
}
