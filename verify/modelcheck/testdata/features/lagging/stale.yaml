# want retired node still linked: points the queue's tail to .* at @store
# acceptance
name: Stale
structure: queue
implementation: New(true, true)
