package spin

import "sync"

// lockTries is how often [LockBriefly] backs off, which comes to about ten microseconds in all.
//
//concgen:shrink 0
const lockTries = 3

// LockBriefly takes a mutex that is only ever held briefly. It backs off before it sleeps, so that a
// busy holder keeps the cache lines that the mutex guards.
func LockBriefly(mu *sync.Mutex) {
	var backoff Backoff
	for range lockTries {
		if mu.TryLock() {
			return
		}
		backoff.Pause()
	}
	mu.Lock()
}
