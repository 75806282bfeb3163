# want pass
# acceptance
name: Subject
structure: lock
implementation: New()
progress: blocking
