package driver

import (
	"cmp"
	"context"
	"fmt"
	"go/ast"
	"go/types"
	"strings"

	"github.com/concgen/concgen/internal/bind"
	"github.com/concgen/concgen/internal/element"
	"github.com/concgen/concgen/internal/structure"
)

// write declares ConcgenNew, which makes a model.Instance, and ConcgenZero if a zero value is ready.
// ConcgenKeys and ConcgenValues are tables for the worker to fill, from ConcgenKeySource,
// ConcgenValueSource and ConcgenCompare.
func (b *builder) write(ctx context.Context) {
	made := b.madeType()
	if made == nil {
		return
	}
	b.finder = bind.Finder{Package: b.checker.Types, IsBounded: b.Size().Bounded()}
	shared := b.finder.Entries(made, b.description.Operations)
	if b.description.Family == structure.Coordination && !b.hasEnough(made, shared) {
		return
	}
	support, making := b.supportDeclarations(), b.makingStatements()
	if _, _, err := b.check(support); err != nil {
		b.blame("the structure's methods cannot be called from package %s (%v); wrap it in an adapter with simple types", b.pkg.Name, err)
		return
	} else if _, _, err := b.check(b.maker("_", making, nil, nil, "")); err != nil {
		b.blame("%s cannot be set up as generated code is (%v); wrap it in an adapter", b.Structure.Value.WithArticle(), err)
		return
	}
	shared = b.usable(shared, func(some []bind.Entry) string { return b.maker("_", making, some, nil, "") })
	if len(b.problems) > 0 || b.description.Family != structure.Coordination && !b.hasEnough(made, shared) {
		return
	}
	var onHandle []bind.Entry
	if handle := b.finder.Handle(made, shared); handle != nil && (b.description.Family == structure.Container || b.description.Family == structure.Keyed) {
		onHandle = b.usable(b.finder.OnHandle(handle, shared), func(some []bind.Entry) string { return b.maker("_", making, nil, some, "") })
		b.driver.HasHandles = true
	}
	b.addMethods(shared)
	b.addMethods(onHandle)
	b.addOtherMethods(ctx, made, b.maker("_", making, shared, onHandle, ""))
	b.dropUncallable(func(cases string) string { return b.maker("_", making, nil, nil, cases) })
	if b.description.Family == structure.Unknown {
		b.checkCustom(made)
	}

	others := casesOf(b.driver.Others)
	rest := b.sources() + b.maker("ConcgenNew", making, shared, onHandle, others) + b.modelMaker()
	if zero := b.zeroStatements(ctx, made); zero != "" {
		rest += b.maker("ConcgenZero", zero, shared, onHandle, others)
	}
	if _, _, err := b.check(rest); err != nil && b.Sample.Set && strings.Contains(err.Error(), "func(int) Concgen") {
		b.problems.Addf(b.Sample.Pos, "the sample does not give the structure's elements; it must be a func(int) %s", b.spell(cmp.Or(b.finder.Value, b.finder.Key)))
	} else if err != nil {
		b.blame("the structure's methods cannot be called from package %s (%v); wrap it in an adapter with simple types", b.pkg.Name, err)
	}
	b.driver.Source = b.file(support + rest)
}

// madeType returns the type of the structure, or nil if it has reported a problem.
func (b *builder) madeType() types.Type {
	file, _, err := b.check(fmt.Sprintf("func _(__setting struct{ Size int }) {\n%s_ = %s\n}", b.variables(), cmp.Or(b.probe, b.expression)))
	if err != nil {
		b.blame("%v; the spec must give a Go expression that makes %s in package %s", err, b.Structure.Value.WithArticle(), b.pkg.Name)
		return nil
	}
	body := file.Decls[len(file.Decls)-1].(*ast.FuncDecl).Body.List
	made := b.checker.Info.TypeOf(body[len(body)-1].(*ast.AssignStmt).Rhs[0])
	if made == nil || made == types.Typ[types.Invalid] {
		b.blame(`%s does not compile; run "go vet" on its package`, b.expression)
		return nil
	}
	return made
}

// variables declares those that a spec's implementation may use.
func (b *builder) variables() string {
	switch {
	case !b.Implementation.Set:
		return ""
	case b.Capacity.Value.Runtime:
		return "capacity := __setting.Size\n_ = capacity\n"
	}
	return b.description.Making.Variables + "\n"
}

// makingStatements declare __made, from __setting.
func (b *builder) makingStatements() string {
	text := b.variables() + "__made := " + b.expression + "\n_ = __made\n"
	if b.Implementation.Set {
		text += b.emitter().Fill(b.description.Making.Initialize) + "\n"
	}
	return text
}

// spell writes int for a type that the structure does not have.
func (b *builder) spell(t types.Type) string {
	if t == nil {
		return "int"
	}
	return types.TypeString(t, func(pkg *types.Package) string {
		if pkg == b.checker.Types {
			return ""
		}
		return b.imports.Add(pkg, pkg.Name())
	})
}

// sources declares the functions that give and order keys and values. Each is nil if there is none.
func (b *builder) sources() string {
	source := func(sample, alias string, t types.Type) string {
		if sample == "" && t != nil && element.NeedsStandIn(t) {
			return fmt.Sprintf("func(int) %s { return &struct{ %[1]s }{} }", alias)
		}
		return cmp.Or(sample, "nil")
	}
	keys, values := b.keySample, b.sample
	if b.description.Holds == structure.KeysAlone {
		keys, values = cmp.Or(b.sample, b.keySample), ""
	}
	keyOrder, valueOrder := b.orderOf(b.finder.Key, "ConcgenKey"), "nil"
	if b.description.Holds == structure.Elements {
		keyOrder, valueOrder = "nil", b.orderOf(b.finder.Value, "ConcgenValue")
	}
	return fmt.Sprintf(`var ConcgenKeySource func(int) ConcgenKey = %s
var ConcgenValueSource func(int) ConcgenValue = %s
var ConcgenCompare func(ConcgenKey, ConcgenKey) int = %s
var ConcgenCompareValues func(ConcgenValue, ConcgenValue) int = %s
%s
`, source(keys, "ConcgenKey", b.finder.Key), source(values, "ConcgenValue", b.finder.Value), keyOrder, valueOrder, b.orderDeclaration)
}

// orderOf falls back on the natural order for hand-written code that must keep one.
func (b *builder) orderOf(t types.Type, alias string) string {
	if b.order != "" || t == nil || !b.description.IsSorted() {
		return cmp.Or(b.order, "nil")
	}
	if basic, ok := t.Underlying().(*types.Basic); ok && basic.Info()&types.IsOrdered != 0 {
		return "func(a, b " + alias + ") int { if a < b { return -1 } else if a > b { return 1 }; return 0 }"
	}
	if !b.description.HasKeys() {
		b.blame(`%s has no order of its own; add a line such as "compare: func(a, b %[1]s) int { ... }"`, briefly(t))
	}
	b.driver.Notes = append(b.driver.Notes, `the spec has no "compare", so the order of its keys was not checked`)
	return "nil"
}
