# want panic: G1 panics at @nil: assignment to entry in nil map
name: NilSet
structure: set
implementation: "&NilSet{keys: map[int]bool{}}"
