# want pass
name: Correct
structure: channel
capacity: runtime
implementation: New(capacity, none)
