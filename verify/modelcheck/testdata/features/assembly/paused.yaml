# want inconclusive: @pause: .*pause, which is not written in Go, is not modelled
# acceptance
name: Paused
structure: lock
participants: 2
implementation: Paused()
