package gallerytest

import (
	"io"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/concgen/concgen/generated/register"
)

type releasingRegister interface {
	Read(func(io.Closer))
	Store(io.Closer)
	Update(func(io.Closer) io.Closer)
	Close()
}

// onRelease is a value that runs when it is released.
type onRelease func()

func (f onRelease) Close() error {
	f()
	return nil
}

// underEachScheme runs test in a bubble, once for each releasing register.
func underEachScheme(t *testing.T, test func(t *testing.T, construct func(onRelease) releasingRegister)) {
	for scheme, construct := range map[string]func(onRelease) releasingRegister{
		"hazard":   func(v onRelease) releasingRegister { return register.NewRCUHazard(v) },
		"refcount": func(v onRelease) releasingRegister { return register.NewRCURefcount(v) },
		"epoch":    func(v onRelease) releasingRegister { return register.NewRCUEpoch(v) },
	} {
		t.Run(scheme, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { test(t, construct) })
		})
	}
}

func TestBlockedReleaseHoldsUpNoOther(t *testing.T) {
	for name, getStuck := range map[string]func(r releasingRegister, v onRelease){
		"in a store":   func(r releasingRegister, v onRelease) { r.Store(v) },
		"in an update": func(r releasingRegister, v onRelease) { r.Update(func(io.Closer) io.Closer { return v }) },
		"in a read":    func(r releasingRegister, v onRelease) { r.Read(func(io.Closer) { r.Store(v) }) },
	} {
		t.Run(name, func(t *testing.T) {
			underEachScheme(t, func(t *testing.T, construct func(onRelease) releasingRegister) {
				unblock := make(chan struct{})
				defer close(unblock)
				var released atomic.Int32
				counted := onRelease(func() { released.Add(1) })
				r := construct(func() { <-unblock })
				go getStuck(r, counted)
				synctest.Wait()
				for stores := int32(1); stores <= 5; stores++ {
					r.Store(counted)
					if released.Load() != stores {
						t.Fatalf("%d values are released after %d stores", released.Load(), stores)
					}
				}
			})
		})
	}
}

// The clock is the bubble's, so the durations are exact.
func TestReaderIsLeftNoLaterReleases(t *testing.T) {
	underEachScheme(t, func(t *testing.T, construct func(onRelease) releasingRegister) {
		const reading, releasing = time.Second, time.Minute
		slow := onRelease(func() { time.Sleep(releasing) })
		r := construct(slow)
		var reader sync.WaitGroup
		reader.Go(func() {
			began := time.Now()
			r.Read(func(io.Closer) { time.Sleep(reading) })
			if took := time.Since(began); took != reading+releasing {
				t.Errorf("the read took %v, which is not its own time and one release", took)
			}
		})
		synctest.Wait()
		for range 20 {
			r.Store(slow)
			time.Sleep(2 * reading)
		}
		reader.Wait()
	})
}

func TestRegisterOutlivesAFailedRelease(t *testing.T) {
	for failure, fail := range map[string]func(){"Goexit": runtime.Goexit, "panic": func() { panic("in a release") }} {
		for name, replaceTwice := range map[string]func(r releasingRegister, v onRelease){
			"in a read": func(r releasingRegister, v onRelease) {
				r.Read(func(io.Closer) {
					r.Store(v)
					r.Store(v)
				})
			},
			"in an update that loses": func(r releasingRegister, v onRelease) {
				r.Update(func(io.Closer) io.Closer {
					r.Store(v)
					return v
				})
			},
		} {
			t.Run(failure+" "+name, func(t *testing.T) {
				underEachScheme(t, func(t *testing.T, construct func(onRelease) releasingRegister) {
					failed, released := 0, 0
					counted := onRelease(func() { released++ })
					r := construct(func() {
						failed++
						fail()
					})
					go func() {
						defer func() { _ = recover() }()
						replaceTwice(r, counted)
						t.Error("the call returned")
					}()
					synctest.Wait()
					if released != 1 {
						t.Errorf("%d other values were released with the one that failed, want 1", released)
					}
					r.Store(counted)
					r.Close()
					if failed != 1 || released != 3 {
						t.Errorf("the release that fails ran %d times and the others %d, want 1 and 3", failed, released)
					}
				})
			})
		}
	}
}
