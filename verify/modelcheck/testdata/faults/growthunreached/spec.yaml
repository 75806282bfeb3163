# want not linearizable
# acceptance
name: Subject
structure: map
implementation: New()
progress: blocking
