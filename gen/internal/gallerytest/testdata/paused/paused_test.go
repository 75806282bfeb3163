// These tests are compiled with copies of generated code that call hook at one step.
// Only one goroutine runs at a time, so they are deterministic.
package paused

import (
	"fmt"
	"runtime"
	"testing"
	"unsafe"
	"weak"
)

var (
	hookCalls int
	nextHook  func() // runs once
)

func hook() {
	hookCalls++
	if run := nextHook; run != nil {
		nextHook = nil
		run()
	}
}

// pause starts call, and returns once it has reached the hook. Resume waits for its end.
func pause(t *testing.T, call func()) (resume func()) {
	reached, resumed, done := make(chan struct{}), make(chan struct{}), make(chan struct{})
	nextHook = func() {
		close(reached)
		<-resumed
	}
	go func() {
		defer close(done)
		call()
	}()
	select {
	case <-reached:
	case <-done:
		t.Fatal("the call did not reach the hook")
	}
	return func() {
		close(resumed)
		<-done
	}
}

func TestIndexGrowsPastPausedGrower(t *testing.T) {
	const full = splitOrderedFullLoad * 512
	var m SplitOrdered[int, int]
	for key := range full {
		m.Store(key, key)
	}
	resume := pause(t, func() { m.Store(full, full) })
	hookCalls = 0
	for key := full + 1; key < 16*full; key++ {
		m.Store(key, key)
		if length := len(*m.list.Load().index.Load()); m.Len() > 2*splitOrderedFullLoad*length {
			t.Fatalf("%d keys share an index of %d", m.Len(), length)
		}
	}
	if hookCalls != 3 {
		t.Errorf("%d indexes were made for three doublings", hookCalls)
	}
	resume()
	if length := len(*m.list.Load().index.Load()); length != 16*512 {
		t.Errorf("the late grower has left an index of %d", length)
	}
	for key := range 16 * full {
		if _, ok := m.Load(key); !ok {
			t.Fatalf("key %d is lost", key)
		}
	}
}

type stringSet interface {
	Add(string) bool
	Remove(string) bool
	Contains(string) bool
}

type skipListKeys struct{ SkipListEpoch[string, int] }

func (m *skipListKeys) Add(key string) bool {
	_, loaded := m.LoadOrStore(key, 0)
	return !loaded
}

func (m *skipListKeys) Remove(key string) bool {
	_, loaded := m.LoadAndDelete(key)
	return loaded
}

func (m *skipListKeys) Contains(key string) bool {
	_, ok := m.Load(key)
	return ok
}

func stringSets() map[string]stringSet {
	return map[string]stringSet{
		"skip-list epoch":         &skipListKeys{},
		"harris-michael epoch":    &HarrisMichaelEpoch[string]{},
		"harris-michael hazard":   &HarrisMichaelHazard[string]{},
		"harris-michael refcount": &HarrisMichaelRefcount[string]{},
	}
}

// keyNumber is too long to share an allocation with another.
func keyNumber(i int) string { return fmt.Sprintf("%032d", i) }

// churn adds and removes keys, and returns a way to count those that are still reachable.
func churn(s stringSet, from, to int, between func()) (reachable func() int) {
	var keys []weak.Pointer[byte]
	for i := from; i < to; i++ {
		key := keyNumber(i)
		keys = append(keys, weak.Make(unsafe.StringData(key)))
		s.Add(key)
		between()
		s.Remove(keyNumber(i))
	}
	return func() (count int) {
		runtime.GC()
		for _, key := range keys {
			if key.Value() != nil {
				count++
			}
		}
		runtime.KeepAlive(s)
		return count
	}
}

func TestRemovedKeysGoWhenTheLastCallEnds(t *testing.T) {
	for name, s := range stringSets() {
		var resumes []func()
		added := 0
		reachable := churn(s, 0, 800, func() {
			if added%100 == 0 {
				resumes = append(resumes, pause(t, func() { s.Contains("") }))
			}
			added++
		})
		for _, resume := range resumes {
			resume()
		}
		if count := reachable(); count > 0 {
			t.Errorf("%s keeps %d of %d removed keys", name, count, added)
		}
	}
}

func TestRemovedKeysAreBoundedBesidePausedCall(t *testing.T) {
	for name, s := range stringSets() {
		s.Add("a")
		resume := pause(t, func() { s.Contains("a") })
		if count := churn(s, 0, 10_000, func() {})(); count > 4096 {
			t.Errorf("%s keeps %d removed keys", name, count)
		}
		resume()
	}
}

func TestSortedSetLoopCostsAsFarAsItGoes(t *testing.T) {
	const size = 5000
	var s HarrisMichaelHazard[int]
	for v := range size {
		s.Add(-v)
	}
	for _, wanted := range []int{1, 100, size} {
		hookCalls = 0
		count := 0
		for v := range s.All() {
			count++
			if v != count-size {
				t.Fatalf("element %d is %d", count, v)
			}
			if count == wanted {
				break
			}
		}
		if count != wanted || hookCalls > 4*wanted+16 {
			t.Errorf("%d of %d elements took %d steps", count, wanted, hookCalls)
		}
	}
}

// A loop starts from the cursor only in a sparse list, and leaves it after the first key.
// So the turns that the cursor makes say how often each sentinel is passed.
func TestEmptyingPassesEachSentinelAboutOnce(t *testing.T) {
	const size = 50_000
	var m SplitOrdered[int, int]
	for key := range size {
		m.Store(key, key)
	}
	var turns float64
	for range size {
		before := m.list.Load().cursor.Load()
		for key := range m.All() {
			m.Delete(key)
			break
		}
		turns += float64(m.list.Load().cursor.Load()-before) / (1 << 64)
	}
	if m.Len() != 0 || turns < 0.5 || turns > 1 {
		t.Errorf("%d keys are left after %.2f turns of the cursor", m.Len(), turns)
	}
}
