# want pass
name: Subject
structure: stack
implementation: new(Strict)
