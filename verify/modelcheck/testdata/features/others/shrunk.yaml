# want data race: @spill
name: Subject
structure: stack
implementation: new(Spilling)
shrink:
  example.com/features/others.spillAt: 1
