# want panic: lapped
name: Lapped
structure: queue
implementation: new(Queue)
