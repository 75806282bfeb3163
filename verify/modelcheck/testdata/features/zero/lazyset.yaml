# want pass
# acceptance
name: LazySet
structure: set
implementation: "&LazySet{keys: map[int]bool{}}"
