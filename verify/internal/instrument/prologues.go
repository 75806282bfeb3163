package instrument

import (
	"fmt"

	"github.com/concgen/concgen/verify/internal/protocol"
)

// A prologue is some statements that go first in a function of the library, and hand over to a
// model or report what the runtime is about to do. In its text, $r is the receiver, $0 the first
// parameter, $site the function's site, and $caller that of the user's call if it is known.
type prologue struct {
	text string
	// isWrapper says that the function has no body, so that the prologue goes in a wrapper.
	isWrapper bool
	// isNative says that the rest of the function is not instrumented.
	isNative bool
	// isOptional says that some systems or versions of Go lack the function.
	isOptional bool
}

const (
	wrapperPrefix = protocol.WrapperPrefix
	pause         = "defer " + hookName + "Resume(" + hookName + "Pause());"
)

func first(text string) prologue   { return prologue{text: text} }
func wrapper(text string) prologue { return prologue{text: text, isWrapper: true} }

func optional(p prologue) prologue {
	p.isOptional = true
	return p
}

func inRun(text string) string    { return "if hook.IsRunning() { " + text + " }" }
func modelled(text string) string { return "if hook.IsModelled() { " + text + " }" }

func inTest(text string) string { return "if hook.IsRunning() && hook.Tests != nil { " + text + " }" }

// telling and asking are for the methods of a test that have no result, and one.
func telling(method, arguments string) prologue {
	return first(inTest(fmt.Sprintf("hook.Tests.Do($site, hook.Address($r), %q, %s); return", method, arguments)))
}

func asking(method, result, arguments string) prologue {
	return first(inTest(fmt.Sprintf("return hook.Tests.Do($site, hook.Address($r), %q, %s).(%s)", method, arguments, result)))
}

func locking(op string) prologue {
	return first(inRun("hook.Sim.Lock($caller, hook.Address($r), hook." + op + "); return"))
}

func trying(op string) prologue {
	return first(inRun("return hook.Sim.Lock($caller, hook.Address($r), hook." + op + ")"))
}

func queueing(op, results string) prologue {
	return wrapper("if hook.Queues($site, hook.Address($0), hook." + op + ") { return " + results + " }")
}

func onValue(op string) prologue {
	return first(inRun("hook.Sim.BeginValue($caller, &$r.v, hook." + op + ", nil); defer hook.Sim.EndValue()"))
}

func refusing(what string) prologue {
	return optional(first(fmt.Sprintf("hook.Unmodelled($site, %q)", what)))
}

func noticing(event string) prologue {
	return optional(first("hook.Notice($site, hook." + event + ")"))
}

func skipping(results string) prologue { return optional(first(modelled("return " + results))) }

var (
	readingFile = first("hook.Notice($site, hook.ReadsFile); hook.WriteAll($site, $0)")
	writingFile = first("hook.ReadAll($site, $0); hook.Notice($site, hook.WritesFile)")
	random      = wrapper(modelled("return hook.Random($site)"))
	readingMap  = optional(wrapper("hook.Access($site, $1, 1, false)"))
	writingMap  = optional(wrapper(inRun("hook.Sim.WriteMap($site, hook.Pack(hook.Address($0), $1), false)")))
	moving      = wrapper("hook.Access($site, $2, $0.Size_, false); hook.Access($site, $1, $0.Size_, true)")
)

// reflectedChannel is the channel in a reflect.Value.
func reflectedChannel(value string) string {
	return fmt.Sprintf("hook.Pack(hook.Address(%s.typ()), %[1]s.pointer())", value)
}

// received turns a case c, on the channel in a reflect.Value, into a reflect.Value v.
func received(value string) string {
	return fmt.Sprintf("got := New(%s.Type().Elem()).Elem(); if c.Value != nil { got.Set(ValueOf(c.Value)) };", value)
}

// prologues is keyed by "path.Function" or "path.Type.Method".
var prologues = map[string]prologue{
	"internal/sync.Mutex.Lock":    locking("LockMutex"),
	"internal/sync.Mutex.TryLock": trying("TryLockMutex"),
	"internal/sync.Mutex.Unlock":  locking("UnlockMutex"),
	"internal/sync.runtime_rand":  wrapper(modelled("return 0")),
	"sync.RWMutex.Lock":           locking("LockWriter"),
	"sync.RWMutex.TryLock":        trying("TryLockWriter"),
	"sync.RWMutex.Unlock":         locking("UnlockWriter"),
	"sync.RWMutex.RLock":          locking("LockReader"),
	"sync.RWMutex.TryRLock":       trying("TryLockReader"),
	"sync.RWMutex.RUnlock":        locking("UnlockReader"),
	"sync.Pool.Put":               first(inRun("hook.Sim.PoolPut($caller, hook.Address($r), $0); return")),
	"sync.Pool.Get": first(inRun(`site := $caller; x := hook.Sim.PoolGet(site, hook.Address($r));
		if x == nil && *hook.Read(site, &$r.New) != nil { x = $r.New() }; return x`)),
	"sync.copyChecker.check":           {text: "defer hook.Resume(hook.Suspend())", isNative: true},
	"sync.fatal":                       wrapper("hook.Fatal($site, $0)"),
	"sync.runtime_SemacquireWaitGroup": queueing("Semacquire", ""),
	"sync.runtime_Semrelease":          queueing("Semrelease", ""),
	"sync.runtime_notifyListAdd":       queueing("NotifyAdd", "0"),
	"sync.runtime_notifyListWait":      queueing("NotifyWait", ""),
	"sync.runtime_notifyListNotifyOne": queueing("NotifyOne", ""),
	"sync.runtime_notifyListNotifyAll": queueing("NotifyAll", ""),
	"sync/atomic.Value.Load":           onValue("Load"),
	"sync/atomic.Value.Store":          onValue("Store"),
	"sync/atomic.Value.Swap":           onValue("Swap"),
	"sync/atomic.Value.CompareAndSwap": first(inRun("if !hook.Sim.BeginValue($caller, &$r.v, hook.CompareAndSwap, $0) { return false }; defer hook.Sim.EndValue()")),

	// A timer is given its duration in place of its time.
	"time.when":        first(modelled("return max(0, int64($0))")),
	"time.Sleep":       wrapper(modelled("hook.Sim.Sleep($site, int64($0)); return")),
	"time.runtimeNano": wrapper(modelled("return startNano + 1 + hook.Sim.Now($site)")),
	"time.runtimeNow":  wrapper(modelled("n := hook.Sim.Now($site); return 946684800 + n/1e9, int32(n % 1e9), startNano + 1 + n")),
	"time.newTimer": wrapper(modelled(`t := &Timer{initTimer: true};
		hook.Sim.NewTimer($site, hook.Timer{Address: hook.Address(t), Duration: $0, Period: $1, Target: $3, IsBuffered: $4 == nil}); return t`)),
	"time.stopTimer":  wrapper(modelled("return hook.Sim.SetTimer($site, hook.Address($0), -1, 0)")),
	"time.resetTimer": wrapper(modelled("return hook.Sim.SetTimer($site, hook.Address($0), $1, $2)")),

	"math/rand.runtime_rand":            random,
	"math/rand.globalRand":              {text: "defer hook.Resume(hook.Suspend())", isNative: true},
	"math/rand/v2.runtime_rand":         random,
	"crypto/internal/fips140/drbg.Read": optional(first(modelled("hook.FillRandom($site, $0); return"))),
	"hash/maphash.runtime_rand":         wrapper("return hook.Random($site) | 1"),
	"hash/maphash.runtime_memhash":      optional(wrapper("return hook.Memhash($site, $0, $1, $2)")),
	"hash/maphash.comparableHash":       {text: "if hook.Sim != nil { return hook.Hash($1.s, $0) }", isNative: true},

	"reflect.unpackEface":               {isNative: true, isOptional: true},
	"reflect.typedmemmove":              moving,
	"internal/reflectlite.typedmemmove": moving,
	"reflect.typedmemclr":               wrapper("hook.Access($site, $1, $0.Size_, true)"),
	"reflect.typedarrayclear":           wrapper("hook.Access($site, $1, $0.Size_*uintptr($2), true)"),
	"reflect.typedslicecopy":            wrapper("size := $0.Size_ * uintptr(min($1.Len, $2.Len)); hook.Access($site, $2.Data, size, false); hook.Access($site, $1.Data, size, true)"),
	"reflect.mapaccess":                 readingMap,
	"reflect.mapaccess_faststr":         readingMap,
	"reflect.mapassign0":                writingMap,
	"reflect.mapassign_faststr0":        writingMap,
	"reflect.mapdelete":                 writingMap,
	"reflect.mapdelete_faststr":         writingMap,
	"reflect.mapclear":                  writingMap,
	"reflect.maplen":                    wrapper("hook.Access($site, $0, 1, false)"),
	"reflect.mapIterStart":              optional(first("hook.Access($site, hook.Address($1), 1, false)")),
	"reflect.Value.Close":               first(inRun("$r.mustBe(Chan); $r.mustBeExported(); hook.Sim.Close($site, " + reflectedChannel("$r") + "); return")),
	"reflect.Value.lenNonSlice":         first("if hook.IsRunning() && $r.kind() == Chan { return hook.Sim.ChannelLength($site, " + reflectedChannel("$r") + ") }"),
	"reflect.Value.recv": first(inRun("c := &hook.Case{Channel: " + reflectedChannel("$r") + "}; if hook.Select($site, $0, c) < 0 { return Value{}, false };" +
		received("$r") + "return got, c.OK")),
	"reflect.Value.send": first(inRun("return hook.Select($site, $1, &hook.Case{Channel: " + reflectedChannel("$r") +
		", Sends: true, Value: $0.Convert($r.Type().Elem()).Interface()}) == 0")),
	"reflect.Select": first(inRun(`var list []*hook.Case; fallback := -1;
		for i, given := range $0 {
			c := &hook.Case{Sends: given.Dir == SelectSend}; list = append(list, c);
			if given.Dir == SelectDefault { fallback = i } else if given.Chan.IsValid() { c.Channel = ` + reflectedChannel("given.Chan") + `;
				if c.Sends { c.Value = given.Send.Convert(given.Chan.Type().Elem()).Interface() } } };
		i := hook.Select($site, fallback >= 0, list...); if i < 0 { return fallback, Value{}, false };
		c := list[i]; if c.Sends { return i, Value{}, false };` + received("$0[i].Chan") + "return i, got, c.OK")),
	"iter.Pull": first(inRun(`inner := $0; $0 = func(yield func(V) bool) {
		inner(func(v V) bool { hook.Notice($site, hook.KeepsState); return yield(v) }) }`)),
	"iter.Pull2": first(inRun(`inner := $0; $0 = func(yield func(K, V) bool) {
		inner(func(k K, v V) bool { hook.Notice($site, hook.KeepsState); return yield(k, v) }) }`)),

	"testing.M.Run":              first(`if hook.Tests != nil { return hook.Tests.Do($site, nil, "M.Run").(int) }`),
	"testing.T.Run":              asking("Run", "bool", "$0, $1"),
	"testing.T.Parallel":         telling("Parallel", ""),
	"testing.T.Deadline":         first(inTest("return")),
	"testing.common.Name":        asking("Name", "string", ""),
	"testing.common.Fail":        telling("Fail", ""),
	"testing.common.FailNow":     telling("FailNow", ""),
	"testing.common.Failed":      asking("Failed", "bool", ""),
	"testing.common.SkipNow":     telling("SkipNow", ""),
	"testing.common.Skipped":     asking("Skipped", "bool", ""),
	"testing.common.log":         telling("log", "$0"),
	"testing.common.Output":      optional(asking("Output", "io.Writer", "")),
	"testing.common.Attr":        optional(first(inTest("return"))),
	"testing.common.Helper":      telling("Helper", ""),
	"testing.common.Cleanup":     telling("Cleanup", "$0"),
	"testing.common.Context":     asking("Context", "context.Context", ""),
	"testing.common.TempDir":     asking("TempDir", "string", ""),
	"testing.common.ArtifactDir": optional(asking("TempDir", "string", "")),
	"testing.AllocsPerRun":       refusing("counting allocations"),
	"testing.Benchmark":          refusing("a benchmark"),
	"testing/synctest.Test":      optional(first(inTest(`hook.Tests.Do($site, hook.Address($0), "Synctest", $1); return`))),
	"testing/synctest.Wait":      optional(first(inTest(`hook.Tests.Do($site, nil, "Wait"); return`))),
	"internal/synctest.Run":      optional(wrapper(inTest(`hook.Tests.Do($site, nil, "Bubble", $0); return`))),
	"internal/synctest.Wait":     optional(wrapper(inTest(`hook.Tests.Do($site, nil, "Wait"); return`))),

	"weak.Make":                     noticing("WatchesCollector"),
	"runtime/debug.FreeOSMemory":    first(inRun("hook.GC(); return")),
	"runtime/debug.SetGCPercent":    first(inRun("return 100")),
	"runtime/debug.SetMemoryLimit":  first(inRun("return 1<<63 - 1")),
	"runtime/pprof.Profile.WriteTo": refusing("profiling"),
	"runtime/pprof.StartCPUProfile": refusing("profiling"),
	"runtime/trace.Start":           refusing("tracing"),

	"internal/poll.FD.Read":   readingFile,
	"internal/poll.FD.Pread":  readingFile,
	"internal/poll.FD.Write":  writingFile,
	"internal/poll.FD.Pwrite": writingFile,
	// Its callers have turned the hooks off.
	"internal/poll.pollDesc.wait": first(`if hook.Sim != nil { hook.Sim.Unmodelled($site, "waiting for a pipe or the network") }`),
	"os.Exit":                     first(`hook.Fatal($site, "it calls os.Exit")`),
	"os.StartProcess":             refusing("starting a process"),
	"os.Process.Signal":           refusing("sending a signal"),
	"os.Process.Wait":             first("hook.Gosched()"),
	"os/signal.Notify":            skipping(""),
	"os/signal.Stop":              skipping(""),
	"net.socket":                  refusing("the network"),
	"net.Resolver.lookupIPAddr":   refusing("the network"),
	"net.Resolver.LookupHost":     refusing("the network"),
	"net.Resolver.LookupAddr":     refusing("the network"),
	"net.Resolver.LookupCNAME":    refusing("the network"),
	"syscall.Socket":              refusing("the network"),
	"syscall.ForkExec":            refusing("starting a process"),
	"syscall.Exec":                refusing("starting a process"),
	"syscall.Kill":                refusing("sending a signal"),
	"syscall.Mmap":                refusing("mapping memory"),
	"syscall.Flock":               refusing("locking a file"),
	"syscall.Setenv":              noticing("ChangesProcess"),
	"syscall.Unsetenv":            noticing("ChangesProcess"),
	"syscall.Clearenv":            noticing("ChangesProcess"),
	"syscall.Chdir":               noticing("ChangesProcess"),
	"syscall.Fchdir":              noticing("ChangesProcess"),
}
