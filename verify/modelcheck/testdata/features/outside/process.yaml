# want inconclusive: @process.*starting a process is not modelled
name: Subject
structure: lock
implementation: Process()
