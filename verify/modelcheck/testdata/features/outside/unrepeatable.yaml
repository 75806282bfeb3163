# want inconclusive: depends on more than the schedule
name: Subject
structure: lock
implementation: Unrepeatable()
