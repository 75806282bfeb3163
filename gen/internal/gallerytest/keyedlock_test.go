package gallerytest

import (
	"sync"
	"testing"
	"testing/synctest"

	"github.com/concgen/concgen/generated/coordination"
)

func TestKeyedLockKeepsNothingForIdleKeys(t *testing.T) {
	const count = 200_000
	l := coordination.NewKeyedLock[*[64]byte]()
	before := liveHeap()
	keys := make([]*[64]byte, count)
	for i := range keys {
		keys[i] = new([64]byte)
		l.Lock(keys[i])
	}
	for _, key := range keys {
		if l.TryLock(key) {
			t.Fatal("a held key was locked again")
		}
		l.Unlock(key)
	}
	if kept := liveHeap() - before; kept > 32<<10 {
		t.Errorf("it keeps %d bytes", kept)
	}
	expectPanic(t, "not held", func() { l.Unlock(new([64]byte)) })
}

func TestKeyIsHandedToWaiterThatKeepsLosing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := coordination.NewKeyedLock[int]()
		l.Lock(1)
		var waiter sync.WaitGroup
		waiter.Go(func() { l.Lock(1) })
		const mostTurns = 5
		turns := 0
		for isMine := true; isMine; turns++ {
			synctest.Wait()
			l.Unlock(1)
			isMine = l.TryLock(1)
			if turns == mostTurns {
				t.Fatal("the waiter is still passed over")
			}
		}
		waiter.Wait()
	})
}
