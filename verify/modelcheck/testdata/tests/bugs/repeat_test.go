//go:build race

package bugs

import (
	"fmt"
	"os"
	"runtime"
	"testing"
	"time"
)

var faulty = map[string]func(*testing.T){
	"TestAbandonedRequest":  TestAbandonedRequest,
	"TestStatusAfterStop":   TestStatusAfterStop,
	"TestStoppedProbe":      TestStoppedProbe,
	"TestErrorAfterCancel":  TestErrorAfterCancel,
	"TestAbandonedDial":     TestAbandonedDial,
	"TestEarlySignal":       TestEarlySignal,
	"TestWaitUnderReadLock": TestWaitUnderReadLock,
	"TestWaitUnderLock":     TestWaitUnderLock,
	"TestWaitInsideLoop":    TestWaitInsideLoop,
	"TestTimerKeepsLock":    TestTimerKeepsLock,
}

// TestMain repeats the test that REPEAT names, with no scheduler, and prints how many runs it took
// to leave a goroutine blocked. That is more than "go test" would notice.
func TestMain(m *testing.M) {
	test := faulty[os.Getenv("REPEAT")]
	if test == nil {
		os.Exit(m.Run())
	}
	const mostRuns = 100_000
	idle := runtime.NumGoroutine()
	for run := 1; run <= mostRuns; run++ {
		go test(nil)
		for began := time.Now(); runtime.NumGoroutine() > idle; runtime.Gosched() {
			if time.Since(began) > 200*time.Millisecond {
				fmt.Println(run)
				return
			}
		}
	}
	fmt.Println("+Inf")
}
