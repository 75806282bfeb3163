# want data race
# acceptance
name: Subject
structure: lock
implementation: New()
