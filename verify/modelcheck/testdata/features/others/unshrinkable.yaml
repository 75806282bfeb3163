# want error: unshrinkable.yaml:6:3: .*declares no spillat
name: Subject
structure: stack
implementation: new(Spilling)
shrink:
  example.com/features/others.spillat: 1
