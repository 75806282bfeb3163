package directives

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/annotation"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/suggest"
	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/effects"
)

func (c checker) declaration(a annotation.Annotation, object types.Object) {
	switch pos := a.Comment.Pos(); a.Verb {
	case annotation.Type, annotation.Handle:
		c.structure(a, object.(*types.TypeName))
	case annotation.Op:
		c.operation(a, object.(*types.Func))
	case annotation.Tagged:
		if width := annotated.WordBits(c.TypesSizes, object.Type()); width == 0 {
			c.Reportf(pos, "%s is not an atomic integer, so it cannot hold a tag; make it an atomic.Uint64", object.Name())
		} else if a.Number >= width {
			c.Reportf(pos, "a tag of %d bits leaves nothing else in a word of %d; use fewer bits or a wider word", a.Number, width)
		}
	case annotation.GuardedBy:
		c.guard(a)
	case annotation.Shrink, annotation.Capacity:
		if !annotated.IsInteger(object.Type()) {
			c.Reportf(pos, "%s is not an integer; put concgen:%s on an integer constant", object.Name(), a.Verb)
		}
	case annotation.Hint:
		if results := object.(*types.Func).Signature().Results(); results.Len() != 1 || !annotated.IsInteger(results.At(0).Type()) {
			c.Reportf(pos, "%s does not return one integer; put concgen:hint on a function that does", object.Name())
		}
	}
}

// guard makes sure that a field names a lock beside it, or else one of the package.
func (c checker) guard(a annotation.Annotation) {
	var names []string
	consider := func(v types.Object) {
		if _, isVariable := v.(*types.Var); isVariable && annotated.IsLock(v.Type()) {
			names = append(names, v.Name())
		}
	}
	for syntax, typed := range c.TypesInfo.Types {
		if literal, ok := syntax.(*ast.StructType); ok && slices.Contains(literal.Fields.List, a.Target.(*ast.Field)) {
			for field := range typed.Type.(*types.Struct).Fields() {
				consider(field)
			}
		}
	}
	for _, name := range c.Pkg.Scope().Names() {
		consider(c.Pkg.Scope().Lookup(name))
	}
	switch {
	case len(names) == 0:
		c.Reportf(a.Comment.Pos(), "there is no mutex %s in this struct or its package; add one", a.Name)
	case !slices.Contains(names, a.Name):
		c.Reportf(a.Comment.Pos(), "there is no mutex %s in this struct or its package; %s", a.Name, suggest.Hint(a.Name, names))
	}
}

func (c checker) structure(a annotation.Annotation, name *types.TypeName) {
	named, ok := name.Type().(*types.Named)
	if !ok {
		c.Reportf(a.Comment.Pos(), "%s is an alias, which has no methods of its own to check; put concgen:%s on the type that it names", name.Name(), a.Verb)
		return
	}
	s := c.notes.StructureOf(named)
	if s == nil {
		c.Reportf(a.Comment.Pos(), "this package has no type %s with a concgen:type directive, so the operations of %s go unchecked; name the type that it acts on", a.Name, name.Name())
		return
	}
	for method := range named.Methods() {
		for _, op := range s.Structure.Description().Operations {
			// An unexported type, such as a channel's queue, may have them in lower case.
			performed := slices.ContainsFunc(s.Operations, func(o *annotated.Operation) bool { return o.Name == op.Name })
			standard := slices.ContainsFunc(op.Methods, func(name string) bool {
				return name == method.Name() || !performed && !named.Obj().Exported() && strings.EqualFold(name, method.Name())
			})
			if standard && !op.Incidental && !c.mentionsOp(method) {
				c.Reportf(method.Pos(), "%s is a standard method of %s but has no concgen:op, so nothing checks it; add %sop %s",
					effects.Name(method), s.Structure.WithArticle(), annotation.Prefix, op.Name)
			}
		}
	}
	if a.Verb == annotation.Type && len(s.Operations) > 0 {
		c.scheme(s)
	}
}

// mentionsOp counts a faulty directive too, which has its own diagnostic.
func (c checker) mentionsOp(method *types.Func) bool {
	return slices.ContainsFunc(c.notes.Annotations, func(a annotation.Annotation) bool {
		return a.Verb == annotation.Op && a.Target.(*ast.FuncDecl).Name.Pos() == method.Pos()
	})
}

// scheme makes sure that the reclamation check has something to look at.
func (c checker) scheme(s *annotated.Structure) {
	switch {
	case !s.Reclamation.Reuses():
	case s.Reclamation == contract.Tagging:
		if !slices.ContainsFunc(s.Operations, func(op *annotated.Operation) bool { return c.effects.Summary(op.Func).Tagged }) {
			c.Reportf(s.Comment.Pos(), "%s declares tagging, but its operations reach no tagged field, so nothing checks its tags; mark the link's word with %stagged bits=N",
				s.Object.Name(), annotation.Prefix)
		}
	case !slices.ContainsFunc(s.Operations, c.reachesNode):
		c.Reportf(s.Comment.Pos(), "%s declares %s reclamation, but its operations reach no node type, so nothing checks their protection; mark the type with %snode",
			s.Object.Name(), s.Reclamation, annotation.Prefix)
	}
}

func (c checker) reachesNode(op *annotated.Operation) bool {
	for _, f := range c.effects.Reach(op.Func, nil) {
		for n := range ast.Preorder(f.Decl.Body) {
			if e, ok := n.(ast.Expr); ok && c.notes.IsNode(c.TypesInfo.TypeOf(e)) {
				return true
			}
		}
	}
	return false
}

func (c checker) operation(a annotation.Annotation, method *types.Func) {
	pos := a.Comment.Pos()
	owner, op := c.notes.OwnerOf(method), c.notes.Operation(method)
	switch {
	case owner == nil:
		c.Reportf(pos, "the receiver of %s is not an annotated structure, so nothing checks this operation; give its type a concgen:type or concgen:handle directive", effects.Name(method))
		return
	case op == nil:
		var names []string
		for _, op := range owner.Structure.Description().Operations {
			names = append(names, op.Name)
		}
		c.Reportf(pos, "%s has no operation %q; %s", owner.Structure.WithArticle(), a.Name, suggest.Hint(a.Name, names))
		return
	}
	for _, outcome := range a.Unfixed {
		if outcomes := op.Model.Outcomes(); !slices.Contains(outcomes, outcome) {
			c.Reportf(pos, "%s has no outcome %q; %s", a.Name, outcome, suggest.Hint(string(outcome), contract.Strings(outcomes)))
		}
	}
	if op.Guarantee == contract.BoundedWaitFree && a.Steps == 0 {
		c.Reportf(pos, "%s is bounded wait-free but states no bound; add steps=N, the most atomic steps that one call takes", effects.Name(method))
	}
}
