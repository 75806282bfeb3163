# want deadlock: @again
name: Subject
structure: stack
implementation: new(Relocking)
