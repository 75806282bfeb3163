package modelcheck

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"

	"github.com/concgen/concgen/verify/internal/protocol"
)

// A pool runs jobs in worker processes, since each can run one schedule at a time.
type pool struct {
	subject  *protocol.Subject
	requests chan request
	size     int
	// restarts counts the times that the workers have had to start afresh.
	restarts int
	// grace is how long a worker has to end by itself.
	grace   time.Duration
	stop    context.CancelFunc
	workers sync.WaitGroup
}

type request struct {
	job protocol.Job
	// A worker must have been started with this subject, after so many restarts.
	subject  protocol.Subject
	restarts int
	answer   chan protocol.Result
	// dropped is closed once nobody wants the answer.
	dropped <-chan struct{}
}

// newPool runs a command in a folder, and tells it of a subject.
func newPool(ctx context.Context, command workerCommand, subject *protocol.Subject, size int) *pool {
	p := &pool{subject: subject, requests: make(chan request), size: size}
	if command.tidiesUp {
		p.grace = 5 * time.Second
	}
	ctx, p.stop = context.WithCancel(ctx)
	for range size {
		p.workers.Go(func() {
			var w *worker
			for r := range p.requests {
				select {
				case <-r.dropped:
					continue
				default:
				}
				var result protocol.Result
				var err error
				if w != nil && w.restarts != r.restarts {
					w.end()
					w = nil
				}
				if w == nil {
					w, err = startWorker(ctx, command, r)
				}
				if err == nil {
					result, err = w.do(r.job)
				}
				if err != nil {
					result, w = protocol.Result{Doubt: err.Error()}, nil
				}
				r.answer <- result
			}
			if w != nil {
				w.jobs.Close()
				w.command.Wait()
			}
		})
	}
	return p
}

// restart has later jobs done by new workers, since the subject has changed.
func (p *pool) restart() { p.restarts++ }

func (p *pool) request(job protocol.Job, dropped <-chan struct{}) request {
	return request{job, *p.subject, p.restarts, make(chan protocol.Result, 1), dropped}
}

func (p *pool) close() {
	defer p.stop()
	killer := time.AfterFunc(p.grace, p.stop)
	defer killer.Stop()
	close(p.requests)
	p.workers.Wait()
}

// results yields each job's index and result, in order. So whatever the caller
// decides from them does not depend on which worker was quicker.
func (p *pool) results(jobs []protocol.Job) iter.Seq2[int, protocol.Result] {
	return func(yield func(int, protocol.Result) bool) {
		dropped := make(chan struct{})
		answers := make(chan chan protocol.Result, 32*p.size)
		var feeder sync.WaitGroup
		defer feeder.Wait()
		defer close(dropped)
		feeder.Go(func() {
			for _, job := range jobs {
				r := p.request(job, dropped)
				select {
				case answers <- r.answer:
				case <-dropped:
					return
				}
				select {
				case p.requests <- r:
				case <-dropped:
					return
				}
			}
		})
		for i := range jobs {
			if !yield(i, <-<-answers) {
				return
			}
		}
	}
}

func (p *pool) do(job protocol.Job) protocol.Result {
	r := p.request(job, nil)
	p.requests <- r
	return <-r.answer
}

// silenceAllowed is how long a worker may give no sign of life.
const silenceAllowed = 2 * time.Minute

// A workerCommand is a worker's program, and the folder that it runs in.
type workerCommand struct {
	path, dir string
	// tidiesUp says that it has a TestMain to finish once its jobs have ended.
	tidiesUp bool
}

type worker struct {
	restarts int
	command  *exec.Cmd
	jobs     io.Closer
	input    *json.Encoder
	output   *bufio.Reader
	errors   *head
}

// head keeps the start of what is written to it.
type head struct{ text []byte }

func (h *head) Write(data []byte) (int, error) {
	h.text = append(h.text, data[:min(len(data), 1<<12-len(h.text))]...)
	return len(data), nil
}

func startWorker(ctx context.Context, command workerCommand, r request) (*worker, error) {
	w := &worker{restarts: r.restarts, command: exec.CommandContext(ctx, command.path), errors: &head{}}
	w.command.Dir = command.dir
	// Then only one goroutine runs at a time, and it runs until it yields or makes a call.
	w.command.Env = append(w.command.Environ(), "GOMAXPROCS=1", "GODEBUG="+strings.TrimPrefix(os.Getenv("GODEBUG")+",asyncpreemptoff=1", ","))
	w.command.Stderr, w.command.WaitDelay = w.errors, time.Second
	input, inputErr := w.command.StdinPipe()
	output, outputErr := w.command.StdoutPipe()
	if err := errors.Join(inputErr, outputErr); err != nil {
		return nil, err
	}
	if err := w.command.Start(); err != nil {
		return nil, fmt.Errorf("the instrumented code could not be started: %w", err)
	}
	w.jobs = input
	w.input, w.output = json.NewEncoder(input), bufio.NewReader(output)
	_ = w.input.Encode(r.subject) // if it has died, the first job will say how
	return w, nil
}

func (w *worker) end() {
	w.command.Process.Kill()
	w.command.Wait()
}

// do ends the worker if it returns an error.
func (w *worker) do(job protocol.Job) (result protocol.Result, err error) {
	watchdog := time.AfterFunc(silenceAllowed, func() { w.command.Process.Kill() })
	defer watchdog.Stop()
	_ = w.input.Encode(job) // likewise
	for {
		line, err := w.output.ReadBytes('\n')
		if err != nil {
			hung := !watchdog.Stop()
			w.end()
			if hung {
				return result, fmt.Errorf("one schedule did not end in %v, so the code waits in some way that is not modelled", silenceAllowed)
			}
			lines := strings.Split(strings.TrimSpace(string(w.errors.text)), "\n")
			return result, fmt.Errorf("the instrumented code stopped (%v):\n%s", w.command.ProcessState, strings.Join(lines[:min(len(lines), 8)], "\n"))
		}
		if answer, isOurs := bytes.CutPrefix(line, []byte(protocol.Marker)); isOurs && len(answer) > 1 {
			if err := json.Unmarshal(answer, &result); err != nil {
				w.end()
				return result, err
			}
			return result, nil
		} else if isOurs {
			watchdog.Reset(silenceAllowed)
		}
	}
}
