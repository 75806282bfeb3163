package reclamation

import (
	"go/types"
	"slices"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/effects"
)

// findLoopEntries returns the functions at which a loop over an iterator method begins to use a
// scheme. An operation returns such a method without calling it, so no other walk reaches them.
func (c *checker) findLoopEntries() map[*effects.Function]bool {
	entries := map[*effects.Function]bool{}
	for _, f := range c.effects.Functions {
		if !isIterator(f.Object) || c.notes.OwnerOf(f.Object) == nil {
			continue
		}
		// If one helper does all of the work, walking that alone saves the paths of the loop.
		annotatedCalls := slices.DeleteFunc(slices.Clone(f.Sites), func(site effects.Site) bool {
			callee := c.effects.Function(site.Callee)
			return !c.notes.InScheme(site.Callee) && (callee == nil || !callee.Annotated)
		})
		if len(annotatedCalls) == 1 && !c.notes.InScheme(annotatedCalls[0].Callee) {
			entries[c.effects.Function(annotatedCalls[0].Callee)] = true
		} else {
			entries[f] = true
		}
	}
	return entries
}

func isIterator(fn *types.Func) bool {
	params := fn.Signature().Params()
	if params.Len() != 1 || fn.Signature().Results().Len() != 0 {
		return false
	}
	yield, isFunction := params.At(0).Type().Underlying().(*types.Signature)
	return isFunction && yield.Results().Len() == 1 && annotated.IsBoolean(yield.Results().At(0).Type())
}
