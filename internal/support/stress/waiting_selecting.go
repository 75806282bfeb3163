package stress

import "github.com/concgen/concgen/internal/support/model"

// WaitingSelecting checks that consumers who watch and then poll get every element, and are told of
// closing. One that misses a wake-up never returns.
func WaitingSelecting(r *Trial) {
	r.values = r.Values.Gather(1024, r.logf, r.failf)
	for n := 0; n == 0 || r.briefly(); n++ {
		r.open(model.Setting{Size: 4 >> (n % 3)})
		l := r.waitingLap()
		r.together(l.workers, func(w *worker, _ func()) {
			for w.id >= l.producers && w.Call.Err == nil {
				w.Invoke(model.Operation{Kind: r.Rules.Watch})
				l.move(w, model.Operation{Kind: r.Rules.Poll})
			}
			if w.id >= l.producers {
				r.wantClosed(w)
				return
			}
			for i := range l.share {
				l.move(w, r.waitingCall(true, w.id*l.share+i))
			}
			if l.finished.Add(1) == int64(l.producers) {
				w.Invoke(model.Operation{Kind: r.Rules.Close})
			}
		})
		l.conclude()
	}
}
