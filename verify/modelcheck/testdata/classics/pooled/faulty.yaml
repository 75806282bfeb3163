# want not linearizable: .*stack.go:41 succeeded on a value that had changed and come back \(ABA\)
# preemptions 1
name: Pooled
structure: stack
progress: lock-free
implementation: "&Stack{recycles: true}"
