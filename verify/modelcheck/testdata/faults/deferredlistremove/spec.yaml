# want data race: \(in list.\(.List\).Remove\)
# acceptance
name: Subject
structure: queue
implementation: New()
