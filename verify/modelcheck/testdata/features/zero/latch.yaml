# want no mutual exclusion
name: Latch
structure: lock
implementation: newLocker()
