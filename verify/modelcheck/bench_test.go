package modelcheck

import (
	"iter"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/concgen/concgen/internal/spec"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// galleryWorker builds one spec of the gallery, and returns a way to search the
// scenario of a replay token.
func galleryWorker(b *testing.B, file string) func(token string, job protocol.Job) protocol.Result {
	s, problems := spec.Load(file)
	if err := problems.Err(); err != nil {
		b.Fatal(err)
	}
	sub, err := build(b.Context(), s, filepath.Join("../../generated", string(s.Structure.Value)), b.TempDir())
	if err != nil {
		b.Fatal(err)
	}
	p := newPool(b.Context(), sub.worker, &sub.Subject, 1)
	b.Cleanup(p.close)
	return func(token string, job protocol.Job) protocol.Result {
		parsed, err := parseToken(token, sub.operations)
		if err != nil {
			b.Fatal(err)
		}
		job.Scenario, job.Strategy = parsed.scenario, protocol.Exhaustive
		result := p.do(job)
		if result.Failure != nil || result.Doubt != "" {
			b.Fatalf("%s does not pass: %+v %s", file, result.Failure, result.Doubt)
		}
		return result
	}
}

// BenchmarkSchedules runs three goroutines on a stack, on one core with every
// check on, by turns with an explorer that checks nothing.
func BenchmarkSchedules(b *testing.B) {
	search := galleryWorker(b, "../../specs/stack/treiber-gc.yaml")
	const batch = 50_000
	var checked, bare time.Duration
	schedules := 0
	for b.Loop() {
		start := time.Now()
		count := search("v1_0_p_pt.tp.pt", protocol.Job{Bound: 6, Limit: batch}).Schedules
		middle := time.Now()
		exploreBare(count)
		checked, bare, schedules = checked+middle.Sub(start), bare+time.Since(middle), schedules+count
	}
	b.ReportMetric(float64(schedules)/checked.Seconds(), "schedules/s")
	b.ReportMetric(bare.Seconds()/checked.Seconds(), "x-bare")
}

// exploreBare runs schedules of three coroutines with 25 empty steps among them.
func exploreBare(schedules int) {
	var threads [3]func() (struct{}, bool)
	for i := range threads {
		next, stop := iter.Pull(func(yield func(struct{}) bool) {
			for yield(struct{}{}) {
			}
		})
		defer stop()
		threads[i] = next
	}
	for schedule := range schedules {
		for step := range 25 {
			threads[(schedule>>(step%16)+step)%len(threads)]()
		}
	}
}

// BenchmarkReduction counts the schedules of two scenarios, with reduction and
// without, at the default bound.
func BenchmarkReduction(b *testing.B) {
	stacks, _ := filepath.Glob("../../specs/stack/*.yaml")
	queues, _ := filepath.Glob("../../specs/queue/michael-scott-*.yaml")
	for _, file := range append(stacks, queues...) {
		b.Run(strings.TrimSuffix(filepath.Base(file), ".yaml"), func(b *testing.B) {
			search := galleryWorker(b, file)
			var reduced, full int
			for b.Loop() {
				reduced, full = 0, 0
				for _, token := range []string{"v1_0_p_p.t.t", "v1_0_p_ptp.tpt"} {
					job := protocol.Job{Bound: Defaults().Preemptions, Limit: 1 << 30}
					reduced += search(token, job).Schedules
					job.Unreduced = true
					full += search(token, job).Schedules
				}
			}
			b.ReportMetric(float64(reduced), "reduced")
			b.ReportMetric(float64(full), "unreduced")
			b.ReportMetric(float64(full)/float64(reduced), "x-fewer")
		})
	}
}
