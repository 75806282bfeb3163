package modelcheck

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/concgen/concgen/internal/golist"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/sched"
	"github.com/concgen/concgen/verify/internal/workspace"
)

// testWorker builds the tests in a folder of the test module.
func testWorker(b *testing.B, name string) (*testBinary, []workspace.TestFunction) {
	run := &testRun{TestOptions: briefTests(filepath.Join(testsModule, name))}
	packages, err := golist.Match(b.Context(), run.Dir, []string{"."}, nil)
	if err != nil {
		b.Fatal(err)
	}
	program, err := workspace.LoadTests(b.Context(), run.Dir, packages[0], nil)
	if err != nil {
		b.Fatal(err)
	}
	binary, err := run.build(b.Context(), packages[0], program, b.TempDir(), 1)
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(binary.pool.close)
	return binary, program.Tests
}

// BenchmarkTestSchedules samples a test of four goroutines, by turns with an explorer that checks nothing.
func BenchmarkTestSchedules(b *testing.B) {
	binary, tests := testWorker(b, "speed")
	const batch = 20_000
	var checked, bare time.Duration
	for b.Loop() {
		start := time.Now()
		result := binary.pool.do(protocol.Job{Test: tests[0].Key(), StepLimit: sched.MostSteps, Strategy: protocol.PartialOrder, Limit: batch})
		if result.Schedules != batch {
			b.Fatalf("the test does not pass: %+v %s", result.Failure, result.Doubt)
		}
		middle := time.Now()
		exploreBare(batch)
		checked, bare = checked+middle.Sub(start), bare+time.Since(middle)
	}
	b.ReportMetric(float64(b.N*batch)/checked.Seconds(), "schedules/s")
	b.ReportMetric(bare.Seconds()/checked.Seconds(), "x-bare")
}

// BenchmarkSamplers reports how many runs each way of sampling takes to find each known bug, as the
// mean of some seeds. It also counts the runs of "go test -race".
func BenchmarkSamplers(b *testing.B) {
	const seeds, mostRuns = 50, 20_000
	binary, tests := testWorker(b, "bugs")
	ways := map[string]sampling{"POS": {strategy: protocol.PartialOrder}, "walk": {strategy: protocol.RandomWalk},
		"PCT2": {strategy: protocol.Sampled, changes: 2}, "PCT4": {strategy: protocol.Sampled, changes: 4}}
	plain := filepath.Join(b.TempDir(), "bugs.test")
	if _, err := golist.Run(b.Context(), binary.Dir, "test", "-race", "-c", "-o", plain); err != nil {
		b.Fatal(err)
	}
	for _, test := range slices.DeleteFunc(tests, func(t workspace.TestFunction) bool { return strings.HasSuffix(t.Name, "Repaired") }) {
		b.Run(test.Name, func(b *testing.B) {
			for name, way := range ways {
				runs := 0
				for seed := range uint64(seeds) {
					job := protocol.Job{Test: test.Key(), StepLimit: leastLivelockSteps, Strategy: way.strategy, Bound: way.changes, Seed: seed, Limit: mostRuns}
					runs += binary.pool.do(job).Schedules
				}
				b.ReportMetric(float64(runs)/seeds, name)
			}
			b.ReportMetric(plainRuns(b, plain, test.Name), "race")
			b.ReportMetric(0, "ns/op")
		})
	}
}

// plainRuns returns how many runs of a test it takes to hang or to leave a goroutine behind, as the
// median of some processes. It is +Inf if most of them see neither.
func plainRuns(b *testing.B, binary, test string) float64 {
	counts := make([]float64, 5)
	for i := range counts {
		command := exec.CommandContext(b.Context(), binary, "-test.run=^$")
		command.Env = append(os.Environ(), "REPEAT="+test)
		output, err := command.Output()
		if _, scanErr := fmt.Sscan(string(output), &counts[i]); err != nil || scanErr != nil {
			b.Fatalf("%s printed %q (error: %v)", test, output, err)
		}
	}
	slices.Sort(counts)
	return counts[len(counts)/2]
}
