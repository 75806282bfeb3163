# want retired node still linked: @retire while the queue's tail
name: Unhelped
structure: queue
implementation: New(false, false)
