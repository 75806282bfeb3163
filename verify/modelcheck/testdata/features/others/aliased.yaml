# want data race: the caller's use of the result
name: Subject
structure: stack
implementation: new(Aliased)
