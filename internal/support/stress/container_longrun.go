package stress

import (
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
)

// A lap goes from empty to empty. Producer p puts the elements from p*share up, in order.
type lap struct {
	*Trial
	workers          []*worker
	producers, share int
	isStamped        bool
	finished         atomic.Int64 // producers; read only after an empty take
}

// ContainerLongRun accounts for many elements. Half of its laps take no time stamps, which hide races.
func ContainerLongRun(r *Trial) {
	length, count := r.Values.Fitting(1<<14), runtime.GOMAXPROCS(0)+4
	if testing.Short() {
		length = model.Limited(length, 1<<11)
	}
	if r.SingleProducer && r.SingleConsumer {
		count = 2
	}
	r.values = r.Values.Gather(length, r.logf, r.failf)
	for n := 0; n < 4 || r.racing(6); n++ {
		if n%2 == 0 && (r.IsSized || n%64 == 0) {
			r.openEmpty([]int{1024, 3, 64, 1}[n/2%4])
		}
		l := &lap{Trial: r, workers: r.workers(count), producers: count >> (n % 2)}
		if r.SingleProducer {
			l.producers = 1
		} else if r.SingleConsumer {
			l.producers = count - 1
		}
		l.isStamped, l.share = n%4 >= 2 && r.Rules.Monitor != nil && r.values >= l.producers, 1+length/l.producers
		if (n%3 == 1 || l.isStamped) && r.values >= l.producers {
			l.share = r.values / l.producers // order shows only when no element repeats
		}
		l.run(r.rng.Uint64())
	}
}

func (l *lap) run(handles uint64) {
	var probe, jumps atomic.Int64
	l.together(l.workers, func(w *worker, meet func()) {
		release := l.attach(w, handles>>(w.id%64)&1 == 1)
		meet()
		// A count that jumps shows another goroutine running at this very time.
		for range 128 {
			if probe.Add(1)+1 != probe.Add(1) {
				jumps.Add(1)
			}
		}
		if l.producers == len(l.workers) {
			l.alternate(w)
		} else if w.id < l.producers {
			l.produce(w)
		} else {
			l.consume(w)
		}
		release()
	})
	l.conclude()
	if jumps.Load() > 2 { // one or two may be the scheduler's
		l.overlaps++
	} else {
		l.standAside()
	}
}

// move makes a call, and keeps it if it has moved an element or is a stamped take.
func (l *lap) move(w *worker, op model.Operation) bool {
	if l.isStamped {
		op = w.record(op)
	} else {
		op = w.Invoke(op)
		w.history = append(w.history, model.Event{Client: w.id, Op: op})
	}
	if !op.OK && (!l.isStamped || op.Value > 0) {
		w.history = w.history[:len(w.history)-1]
	}
	return op.OK
}

// alternate puts a few elements and takes as many. All do the same, so a take never finds none.
func (l *lap) alternate(w *worker) {
	const burst = 3
	for turn, put, taken := 0, 0, 0; turn < l.share && put < l.share; turn++ {
		for i := 0; i <= turn%burst && put < l.share; i++ {
			if l.move(w, l.put(w.id*l.share+put)) {
				put++
			} else if l.size == 0 || l.size >= burst*l.producers {
				l.failf("a put reported full with fewer than %d elements inside", burst*l.producers)
			}
		}
		for ; taken < put; taken++ {
			if !l.move(w, l.take(false)) {
				l.failf("a take reported empty after more puts than takes: an element is lost or out of reach")
			}
		}
	}
}

// produce gives up after many refusals, so that a jammed container cannot hang it.
func (l *lap) produce(w *worker) {
	for put, refused := 0, 0; put < l.share && refused < l.share; {
		if l.move(w, l.put(w.id*l.share+put)) {
			put++
		} else {
			refused++
			l.yield()
		}
		// By turns, an owner lets its elements pile up, and races the others for the last.
		for l.Rules.TakeFar != "" && put/512%2 == 0 && put%3 == 0 && len(w.history) <= 2*put && l.move(w, l.take(false)) {
		}
	}
	l.finished.Add(1)
}

func (l *lap) consume(w *worker) {
	for taken, isLast := 0, false; taken <= l.producers*l.share; {
		if l.move(w, l.take(true)) {
			taken++
		} else if isLast {
			return
		} else {
			isLast = l.finished.Load() == int64(l.producers)
			l.yield()
		}
	}
	l.failf("a goroutine took more elements than were put: some are duplicated")
}

// conclude checks a lap that should have left the container empty.
func (l *lap) conclude() {
	if l.Trial.workers(1)[0].Invoke(l.take(false)).OK {
		l.failf("an element is left after the last take: it was duplicated, or a take falsely reported empty")
	}
	history, surplus := []model.Event{}, make([]int, l.values+1)
	for _, w := range l.workers {
		history = append(history, w.history...)
	}
	for _, e := range history {
		if e.Op.Value > 0 {
			surplus[e.Op.Value]++
		} else if e.Op.OK {
			surplus[e.Op.Result]--
		}
	}
	if number := slices.IndexFunc(surplus, func(n int) bool { return n != 0 }); number == 0 {
		l.failf("a take returned an element that was never put: it is invented or torn")
	} else if number > 0 {
		l.failf("element %d was put %+d more time(s) than it was taken: it is lost or duplicated", number, surplus[number])
	} else if !slices.ContainsFunc(history, func(e model.Event) bool { return e.Op.OK }) {
		l.failf("every put reported full, though the container was empty")
	}
	if l.producers*l.share <= l.values {
		l.checkOrder(history)
	}
	l.beats.Add(1)
}

// checkOrder is for a lap in which no element was put twice.
func (l *lap) checkOrder(history []model.Event) {
	for _, w := range l.workers {
		taken, misordered := make([][]int, l.producers), l.Rules.Misordered
		for _, e := range w.history {
			if age := e.Op.Result - 1; l.Rules.Stride == 0 && age >= 0 && e.Op.OK && e.Op.Value == 0 {
				taken[age/l.share] = append(taken[age/l.share], age%l.share)
			}
			if e.Op.Kind == l.Rules.TakeFar {
				misordered = linear.FIFOMisordered
			}
		}
		for _, ages := range taken {
			if i := misordered(ages); i >= 0 {
				l.failf("an element came out of order: of one producer's, numbered from 0, a goroutine took %v last", ages[i+1-model.Limited(i+1, 16):i+1])
			}
		}
	}
	if !l.isStamped {
		return
	}
	var conflict []model.Event
	for _, i := range l.Rules.Monitor(history, l.Rules.Put) {
		conflict = append(conflict, history[i])
	}
	if conflict != nil {
		l.size = 0 // the puts that found no room are left out
		l.failf("%s\n%s%s", notLinearizable, linear.Render(l.Rules, conflict), l.save(nil, history))
	}
}
