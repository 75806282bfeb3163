# want pass
# preemptions 0
name: Crowd
structure: set
implementation: new(Crowd)
