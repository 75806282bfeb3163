package bugs

import "testing"

// want leaked goroutine
func TestAbandonedRequest(*testing.T) { abandonedRequest(false) }

// want pass
func TestAbandonedRequestRepaired(*testing.T) { abandonedRequest(true) }

// want deadlock
func TestStatusAfterStop(*testing.T) { statusAfterStop(false) }

// want pass
func TestStatusAfterStopRepaired(*testing.T) { statusAfterStop(true) }

// want leaked goroutine
func TestStoppedProbe(*testing.T) { stoppedProbe(false) }

// want pass
func TestStoppedProbeRepaired(*testing.T) { stoppedProbe(true) }

// want leaked goroutine
func TestErrorAfterCancel(*testing.T) { errorAfterCancel(false) }

// want pass
func TestErrorAfterCancelRepaired(*testing.T) { errorAfterCancel(true) }

// want leaked goroutine
func TestAbandonedDial(*testing.T) { abandonedDial(false) }

// want pass
func TestAbandonedDialRepaired(*testing.T) { abandonedDial(true) }

// want deadlock
func TestEarlySignal(*testing.T) { earlySignal(false) }

// want pass
func TestEarlySignalRepaired(*testing.T) { earlySignal(true) }

// want deadlock
func TestWaitUnderReadLock(*testing.T) { waitUnderReadLock(false) }

// want pass
func TestWaitUnderReadLockRepaired(*testing.T) { waitUnderReadLock(true) }

// want deadlock
func TestWaitUnderLock(*testing.T) { waitUnderLock(false) }

// want pass
func TestWaitUnderLockRepaired(*testing.T) { waitUnderLock(true) }

// want deadlock
func TestWaitInsideLoop(*testing.T) { waitInsideLoop(false) }

// want pass
func TestWaitInsideLoopRepaired(*testing.T) { waitInsideLoop(true) }

// want deadlock
func TestTimerKeepsLock(*testing.T) { timerKeepsLock(false) }

// want pass
func TestTimerKeepsLockRepaired(*testing.T) { timerKeepsLock(true) }
