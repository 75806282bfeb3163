# want not linearizable: lockcontext
# acceptance
name: Subject
structure: lock
implementation: New()
