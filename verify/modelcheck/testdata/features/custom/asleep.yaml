# want lost wake-up: Wait
name: Subject
structure: custom
implementation: NewLatch()
