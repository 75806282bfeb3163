# want no mutual exclusion
# acceptance
name: Subject
structure: lock
implementation: New()
progress: blocking
