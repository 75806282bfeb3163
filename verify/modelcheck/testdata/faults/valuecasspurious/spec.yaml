# want not linearizable: add\(1\) = false
# acceptance
name: Subject
structure: set
implementation: New()
