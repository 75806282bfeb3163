# want panic: WaitGroup
# acceptance
name: Subject
structure: queue
implementation: New()
