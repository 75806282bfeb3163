# want pass
name: Swapping
structure: stack
implementation: new(Swapping)
