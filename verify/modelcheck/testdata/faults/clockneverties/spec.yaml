# want not linearizable
# acceptance
name: Subject
structure: queue
implementation: New()
