# want data race: in package slices
# acceptance
name: Subject
structure: set
implementation: New()
