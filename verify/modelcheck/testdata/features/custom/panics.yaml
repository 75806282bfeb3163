# want panic: @empty: .*index out of range
name: Subject
structure: custom
implementation: "&Pile{}"
