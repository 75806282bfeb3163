# want data race
# acceptance
name: Subject
structure: stack
implementation: New()
