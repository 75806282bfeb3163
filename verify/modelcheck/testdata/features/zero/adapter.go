package zero

import "example.com/features/zero/latch"

type locker struct{ latch *latch.Latch }

func newLocker() locker { return locker{latch.New()} }

func (l locker) Lock()   { l.latch.Enter() }
func (l locker) Unlock() { l.latch.Leave() }
