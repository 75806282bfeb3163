# want inconclusive: not deterministic on one goroutine: .*Roll\(\).* random numbers
name: Subject
structure: custom
implementation: "&Dice{}"
