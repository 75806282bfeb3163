# want data race: @close
name: Subject
structure: stack
implementation: new(Strict)
methods: [Close]
