# want pass
# acceptance
name: Repaired
structure: queue
implementation: New(true, false)
