// Package sharded is the template for a lock on each key.
package sharded

import (
	"context"

	"github.com/concgen/concgen/templates/internal/keyed/directory"
	"github.com/concgen/concgen/templates/internal/keyed/hashing"
	"github.com/concgen/concgen/templates/internal/waiting"
)

// A key has an entry for just as long as some goroutine holds or awaits it. All that is known of the
// key is there, under its shard's mutex, so every call takes effect while it holds that. No call
// holds it while it waits for a key.
//
// Waiters barge, as in Pizlo, "Locking in WebKit" (2016). An unlock frees the key and wakes the
// oldest waiter, who competes for it, and goes back to the front if it loses. After a few losses it
// is handed the key. While the line is not empty, either the key is held or one waiter is awake.

// Lock is a mutual exclusion lock for each key. A key never waits for another, and takes no memory
// while nobody holds or awaits it. Keys are equal as in a built-in map. Newcomers may get in ahead of
// a sleeper, but only until it has been woken in vain a few times. The zero value has every key
// unlocked. It must not be copied.
//
//concgen:type keyed-lock progress=blocking zero=ready
type Lock[K hashing.Hashable] struct{ keys directory.Directory[K] }

//concgen:shrink 1
const mostLosses = 4

// New returns a lock with every key unlocked.
func New[K hashing.Hashable]() *Lock[K] {
	l := &Lock[K]{}
	l.keys.Open(true)
	return l
}

// Lock takes the lock of a key. It is blocking.
//
//concgen:op lock
func (l *Lock[K]) Lock(key K) { l.acquire(key, nil) }

// LockContext takes the lock of a key, or else returns ctx's error and passes its turn on. It is
// blocking.
//
//concgen:op lockcontext
func (l *Lock[K]) LockContext(ctx context.Context, key K) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if !l.acquire(key, ctx.Done()) {
		return ctx.Err()
	}
	return nil
}

// TryLock takes the lock of a key unless that is held. It is blocking, though it never waits for
// a holder.
//
//concgen:op trylock
func (l *Lock[K]) TryLock(key K) bool {
	s, hash := l.keys.Locate(key)
	s.Mu.Lock()
	defer s.Mu.Unlock()
	e := s.Find(key, hash)
	if e == nil {
		e = s.Add(key, hash)
	} else if e.IsHeld {
		//concgen:lp held
		return false
	}
	e.Users++
	//concgen:lp ok
	e.IsHeld = true
	return true
}

// Unlock frees a key or hands it over, from any goroutine. It panics if the key is not held.
// It is blocking.
//
//concgen:op unlock
func (l *Lock[K]) Unlock(key K) {
	s, hash := l.keys.Locate(key)
	s.Mu.Lock()
	e := s.Find(key, hash)
	if e == nil || !e.IsHeld {
		s.Mu.Unlock()
		panic("{name}: Unlock of a key that is not held")
	}
	//concgen:lp ok
	e.IsHeld = false
	if w := e.Line.Front(); w != nil && !e.HasContender && w.Weight >= mostLosses {
		//concgen:lp ok for=w
		e.IsHeld, w.Granted = true, true
		e.Line.Wake(w)
	}
	leave[K](s, e)
	s.Mu.Unlock()
}

// acquire returns false, without the key, if done is closed first.
func (l *Lock[K]) acquire(key K, done <-chan struct{}) bool {
	s, hash := l.keys.Locate(key)
	s.Mu.Lock()
	e := s.Find(key, hash)
	if e == nil {
		e = s.Add(key, hash)
	}
	e.Users++
	for losses := int64(0); e.IsHeld; losses++ {
		w := e.Line.Join(done)
		//concgen:announce w
		w.Weight, w.Granted = losses, false
		if losses > 0 {
			e.Line.MoveToFront(w)
		}
		s.Mu.Unlock()
		woken := e.Line.Sleep(&s.Mu, w, done)
		granted := w.Granted
		w.Recycle()
		if granted {
			return true
		}
		s.Mu.Lock()
		if woken {
			e.HasContender = false
		}
		if waiting.IsClosed(done) {
			leave[K](s, e)
			s.Mu.Unlock()
			return false
		}
	}
	//concgen:lp ok
	e.IsHeld = true
	s.Mu.Unlock()
	return true
}

// leave is for a goroutine that no longer holds or awaits a key. It needs the mutex.
func leave[K hashing.Hashable](s *directory.Shard[K], e *directory.Entry[K]) {
	e.Users--
	if e.Users == 0 {
		s.Discard(e)
	} else if w := e.Line.Front(); w != nil && !e.IsHeld && !e.HasContender {
		e.HasContender = true
		e.Line.Wake(w)
	}
}
