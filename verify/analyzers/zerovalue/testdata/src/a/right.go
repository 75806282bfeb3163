package a

import "lib"

type Worker struct {
	jobs   *lib.Jobs
	copied lib.Jobs
	undo   lib.Undo
}

func NewWorker() *Worker { return &Worker{jobs: lib.NewJobs(), copied: *lib.NewJobs()} }

func (w *Worker) Submit() {
	w.jobs.Enqueue(1)
	w.copied.Enqueue(1)
	w.undo.Push(1)
}

func Given(jobs *lib.Jobs) { jobs.Enqueue(1) }

func AssignedLater() {
	var jobs *lib.Jobs
	jobs = lib.NewJobs()
	jobs.Enqueue(1)
}

func fill(jobs *lib.Jobs) { *jobs = *lib.NewJobs() }

func Filled() {
	var jobs lib.Jobs
	fill(&jobs)
	jobs.Enqueue(1)
}

var _ interface{ Enqueue(int) } = (*lib.Jobs)(nil)
var _ interface{ Enqueue(int) } = &lib.Jobs{}
