// Package models holds small programs on what the checker models by hand. Each test makes a file
// for its outcome, in the folder that OUTCOMES names, whether it is explored or run for real.
package models

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func record(t *testing.T, values ...any) {
	name := filepath.Join(os.Getenv("OUTCOMES"), t.Name()+"="+url.QueryEscape(fmt.Sprint(values)))
	if _, err := os.Stat(name); err == nil {
		return
	} else if err := os.WriteFile(name, nil, 0o666); err != nil {
		t.Fatal(err)
	}
}

// together runs functions at once, and returns what each gives or panics with.
func together(bodies ...func() any) []any {
	results, done := make([]any, len(bodies)), make(chan bool, len(bodies))
	for i, body := range bodies {
		go func() {
			results[i] = caught(body)
			done <- true
		}()
	}
	for range bodies {
		<-done
	}
	return results
}

func caught(body func() any) (result any) {
	defer func() {
		if value := recover(); value != nil {
			_, isRuntimes := value.(runtime.Error)
			result = fmt.Sprintf("%T %t %.40v", value, isRuntimes, value)
		}
	}()
	return body()
}

func do(body func()) func() any { return func() any { body(); return "ok" } }

// want [false true], [true false]
func TestTryLock(t *testing.T) {
	var mu sync.Mutex
	try := func() any { return mu.TryLock() }
	record(t, together(try, try)...)
}

// want [false true], [true false]
func TestReaderAndWriter(t *testing.T) {
	var mu sync.RWMutex
	record(t, together(func() any { return mu.TryRLock() }, func() any { return mu.TryLock() })...)
}

// want [false true]
func TestCopiedAndOverwrittenLocks(t *testing.T) {
	var a struct{ mu sync.Mutex }
	a.mu.Lock()
	b := a
	a.mu = sync.Mutex{}
	record(t, b.mu.TryLock(), a.mu.TryLock())
}

// want [2 false]
func TestOverwrittenOnceAndMap(t *testing.T) {
	var once sync.Once
	var m sync.Map
	n := 0
	once.Do(func() { n++ })
	m.Store(1, 1)
	once, m = sync.Once{}, sync.Map{}
	once.Do(func() { n++ })
	_, found := m.Load(1)
	record(t, n, found)
}

// want [1 1], [2 2]
func TestLoadOrStore(t *testing.T) {
	var m sync.Map
	offer := func(n int) func() any { return func() any { got, _ := m.LoadOrStore("k", n); return got } }
	record(t, together(offer(1), offer(2))...)
}

// want [false ok], [true ok]
func TestValueSwapFailsOnEqualValue(t *testing.T) {
	var v atomic.Value
	pair := func() any { return [2]int{len(t.Name())} }
	v.Store(pair())
	record(t, together(func() any { return v.CompareAndSwap(pair(), pair()) }, do(func() { v.Store(pair()) }))...)
}

// want [ok ok], [runtime.plainError true send on closed channel ok]
func TestSendAndClose(t *testing.T) {
	c := make(chan int, 1)
	record(t, together(do(func() { c <- 1 }), do(func() { close(c) }))...)
}

// want [0 ok], [1 ok], [2 ok]
func TestSelect(t *testing.T) {
	a, b := make(chan int, 1), make(chan int, 1)
	record(t, together(func() any {
		chosen, _, _ := reflect.Select([]reflect.SelectCase{{Dir: reflect.SelectDefault}, {Dir: reflect.SelectRecv, Chan: reflect.ValueOf(a)}, {Dir: reflect.SelectRecv, Chan: reflect.ValueOf(b)}})
		return chosen
	}, do(func() { a <- 1; b <- 1 }))...)
}

// want [1 ok], [<nil> ok]
func TestPool(t *testing.T) {
	var p sync.Pool
	record(t, together(p.Get, do(func() { p.Put(1) }))...)
}

// want [1 ok]
func TestCondAndWaitGroup(t *testing.T) {
	var wg sync.WaitGroup
	cond, n := sync.NewCond(new(sync.Mutex)), 0
	wg.Add(1)
	record(t, together(func() any {
		defer wg.Done()
		cond.L.Lock()
		defer cond.L.Unlock()
		for n == 0 {
			cond.Wait()
		}
		return n
	}, do(func() {
		cond.L.Lock()
		n++
		cond.L.Unlock()
		cond.Signal()
		wg.Wait()
	}))...)
}

// want [<nil> ok], [context canceled ok]
func TestChildContextLags(t *testing.T) {
	parent, cancel := context.WithCancel(context.Background())
	child, stop := context.WithCancel(parent)
	defer stop()
	done := parent.Done()
	record(t, together(func() any { <-done; return child.Err() }, do(cancel))...)
}

// want [false true], [true false]
func TestStopAndExpiry(t *testing.T) {
	ran := make(chan bool, 1)
	timer := time.AfterFunc(time.Microsecond, func() { ran <- true })
	runtime.Gosched()
	if timer.Stop() {
		record(t, true, len(ran) > 0)
	} else {
		record(t, false, <-ran)
	}
}

// want [true false]
func TestResetDropsTick(t *testing.T) {
	timer := time.NewTimer(time.Microsecond)
	time.Sleep(100 * time.Microsecond)
	wasArmed := timer.Reset(time.Hour)
	select {
	case <-timer.C:
		record(t, wasArmed, true)
	default:
		record(t, wasArmed, false)
	}
}

// Only the real panics can say what these should be.
func TestPanics(t *testing.T) {
	var absent *struct {
		word atomic.Int32
		mu   sync.Mutex
	}
	closed := make(chan int)
	close(closed)
	for i, body := range []func(){
		func() { close(closed) }, func() { close(chan int(nil)) }, func() { closed <- 1 },
		func() { absent.word.Add(1) }, func() { absent.mu.Lock() }, func() { (*sync.Mutex)(nil).Lock() },
		func() { time.NewTicker(0) }, func() { new(time.Timer).Stop() }, func() { new(sync.WaitGroup).Done() },
		func() { new(atomic.Value).Store(nil) }, func() { new(sync.Map).Store([]int{}, 1) },
	} {
		record(t, i, caught(do(body)))
	}
}
