# want lost wake-up: though it could go on
# acceptance
name: Subject
structure: semaphore
capacity: 3
implementation: New()
