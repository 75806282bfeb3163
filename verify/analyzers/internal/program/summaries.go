package program

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// Summaries works out one summary for each function, callees first, and passes those of
// exported functions between packages as facts. A nil summary says that there is
// nothing to tell.
type Summaries[S any, F interface {
	*S
	analysis.Fact
}] struct {
	pass      *analysis.Pass
	summarize func(*ssa.Function) F
	local     map[*ssa.Function]F
	imported  map[*types.Func]F
	// pending holds the functions being summarized, innermost last. A call of one
	// of them is recursion, and gets no summary the first time round.
	pending     []*ssa.Function
	finished    map[*ssa.Function]bool
	again, last []*ssa.Function
}

// NewSummaries returns summaries that are made by summarize, which may call [Summaries.Of].
func NewSummaries[S any, F interface {
	*S
	analysis.Fact
}](pass *analysis.Pass, summarize func(*ssa.Function) F) *Summaries[S, F] {
	return &Summaries[S, F]{pass: pass, summarize: summarize, local: map[*ssa.Function]F{}, imported: map[*types.Func]F{}, finished: map[*ssa.Function]bool{}}
}

// Imported returns the summary of a function in another package.
func (s *Summaries[S, F]) Imported(fn *types.Func) F {
	if fn == nil || fn.Pkg() == nil || fn.Pkg() == s.pass.Pkg {
		return nil
	}
	summary, known := s.imported[fn]
	if !known {
		if summary = new(S); !s.pass.ImportObjectFact(fn, summary) {
			summary = nil
		}
		s.imported[fn] = summary
	}
	return summary
}

// Of returns the summary of a call's callee.
func (s *Summaries[S, F]) Of(call Call) F {
	f := call.Body
	if f == nil {
		return s.Imported(call.Func)
	}
	finished, started := s.finished[f]
	if !started {
		s.finished[f], s.pending = false, append(s.pending, f)
		s.local[f] = s.summarize(f)
		s.finished[f], s.pending = true, s.pending[:len(s.pending)-1]
	} else if !finished {
		if caller := s.pending[len(s.pending)-1]; len(s.again) == 0 || s.again[len(s.again)-1] != caller {
			s.again = append(s.again, caller)
		}
	}
	return s.local[f]
}

// Revisit has f summarized once more, after the functions that recur.
func (s *Summaries[S, F]) Revisit(f *ssa.Function) {
	if !slices.Contains(s.last, f) {
		s.last = append(s.last, f)
	}
}

// Complete summarizes every function, and a second time those that recur.
func (s *Summaries[S, F]) Complete(p *Package) {
	for _, f := range p.Functions {
		s.Of(Call{Body: f})
	}
	for _, f := range slices.Concat(s.again, s.last) {
		s.local[f] = s.summarize(f)
	}
}

// Export makes facts of the exported functions' summaries, after passing each through
// public, if that is not nil.
func (s *Summaries[S, F]) Export(p *Package, public func(F) F) {
	for _, f := range p.Functions {
		summary := s.local[f]
		if object, ok := f.Object().(*types.Func); ok && object.Exported() && summary != nil {
			if public != nil {
				summary = public(summary)
			}
			if summary != nil {
				s.pass.ExportObjectFact(object, summary)
			}
		}
	}
}
