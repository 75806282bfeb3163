# want deadlock: G\d → G\d → G\d → G\d → G\d
# acceptance
name: Subject
structure: set
implementation: New()
