# want error: a channel cannot be checked for being starvation-free; claim fifo
name: StarvationFree
structure: channel
fairness: starvation-free
implementation: New(none)
