package driver

import (
	"context"
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/adapter"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/names"
	"github.com/concgen/concgen/verify/internal/model"
	"github.com/concgen/concgen/verify/internal/play"
)

var toolNames = adapter.Names{
	Subject: "__made", Setting: "__setting", Element: "ConcgenValue", Result: "ConcgenKey",
	Call: "ConcgenCall", Calls: "map[string]func(*ConcgenCall)", List: "ConcgenList",
}

// toolTypes has play.Setting and play.MethodCall, spelled out. An object's results are the keys.
const toolTypes = `type ConcgenKey = %s
type ConcgenValue = %s

type ConcgenSetting = struct {
	Size    int
	Initial ConcgenValue
	Release func(ConcgenValue)
	Totals  []int
	Maxima  [][]int
}

type ConcgenCall = struct {
	Context %s.Context
	Who     int
	Numbers [2]int
	Value   ConcgenValue
	Look    func(ConcgenValue) bool
	Mark    func(ConcgenValue) ConcgenKey
	Refusal interface{ Error() string }
	Commit  func(ConcgenValue) bool
	Got     [2]ConcgenValue
	Count   int
	Output  ConcgenKey
	OK      bool
	Err interface{ Error() string }
}

func ConcgenList[E interface{}](list ...E) []E { return list }
`

// needs lists, for each structure, groups of operations of which it must have one.
var needs = map[contract.Structure][][]string{
	contract.Lock:        {{"lock", "trylock"}, {"unlock"}},
	contract.RWLock:      {{"lock", "trylock"}, {"unlock"}, {"rlock", "tryrlock"}, {"runlock"}},
	contract.Semaphore:   {{"acquire", "tryacquire"}, {"release"}},
	contract.Allocator:   {{"acquire", "tryacquire"}, {"release"}},
	contract.Barrier:     {{"wait"}},
	contract.Monitor:     {{"do"}},
	contract.Register:    {{"store"}, {"load", "read"}},
	contract.Counter:     {{"add"}, {"load", "sum"}},
	contract.Consensus:   {{"decide"}},
	contract.Object:      {{"apply"}},
	contract.Transaction: {{"update"}},
}

func toolKind(structure contract.Structure, op contract.Operation) model.OpKind {
	kinds := play.KindsOf(string(structure))
	return kinds[slices.IndexFunc(kinds, func(kind model.OpKind) bool { return model.NameOf(kind) == op.Name })]
}

// isSized reports whether the constructor takes the number of permits or parties.
func (b *builder) isSized() bool {
	return b.Capacity.Value.Runtime || b.Structure.Value == contract.Barrier && !b.Participants.Set
}

// toolConstructor returns the call that makes a generated structure.
func (b *builder) toolConstructor(typeArguments string) string {
	constructor := names.HookedConstructor(b.Name.Value)
	isHooked := b.scope.Declared[constructor]
	if !isHooked {
		constructor = names.Constructor(b.Name.Value)
	}
	b.driver.Releases = isHooked && b.Structure.Value == contract.Register
	return fmt.Sprintf("%s%s(%s)", constructor, typeArguments, adapter.Arguments(b.Structure.Value, b.isSized(), isHooked, toolNames))
}

// checkSize reports whether the spec of hand-written code says how large it is, if that matters.
func (b *builder) checkSize() bool {
	switch structure := b.Structure.Value; {
	case !b.Implementation.Set:
	case structure == contract.Semaphore && !b.Capacity.Value.Bounded():
		b.blame(`the number of permits is missing; add a line such as "capacity: 2"`)
	case structure == contract.Barrier && !b.Participants.Set:
		b.blame(`the size of a round is missing; add a line such as "participants: 2"`)
	}
	return len(b.problems) == 0
}

func (b *builder) writeTool(ctx context.Context, made types.Type) {
	structure := b.Structure.Value
	b.findToolTypes(made)
	contextName := b.imports.Add(types.NewPackage("context", "context"), "context")
	common := fmt.Sprintf(toolTypes, b.spell(keyRole), b.spell(valueRole), contextName)
	if _, _, err := b.check(common); err != nil {
		b.blame("the structure's methods cannot be called from package %s (%v); wrap it in an adapter with simple types", b.pkg.Name, err)
		return
	}
	making := b.toolStatements()
	maker := func(name, making string, entries []adapter.Entry) string {
		const form = "func %s(__setting ConcgenSetting) (interface{}, %s) {\n%s%sreturn &__made, calls\n}\n"
		return fmt.Sprintf(form, name, toolNames.Calls, making, adapter.Body(structure, entries, toolNames))
	}
	var entries []adapter.Entry
	found := adapter.Entries(structure, made, b.checker.Types)
	if !b.hasEnoughFor(made, found) {
		return
	}
	if _, _, err := b.check(maker("_", making, nil)); err != nil {
		b.blame("%s cannot be set up as generated code is (%v); wrap it in an adapter", structure.WithArticle(), err)
		return
	}
	for _, e := range found {
		switch _, _, err := b.check(maker("_", making, []adapter.Entry{e})); {
		case err == nil:
			entries = append(entries, e)
			b.driver.Methods[toolKind(structure, e.Operation)] = []*types.Func{e.Method}
			b.driver.Cancellable, b.driver.Numbered = b.driver.Cancellable || e.Cancellable, b.driver.Numbered || e.Numbered
		case e.Operation.Incidental:
			b.driver.Notes = append(b.driver.Notes, "its "+e.Method.Name()+" is not of the form that generated code has, so it was not checked")
		default:
			b.blame("%s has type %s, and %s's is %s; wrap the structure in an adapter",
				e.Method.Name(), types.TypeString(e.Method.Type(), (*types.Package).Name), structure.WithArticle(), e.Wanted)
		}
	}
	if b.driver.Methods[model.OpLoadLinked] == nil {
		delete(b.driver.Methods, model.OpStoreConditional)
	}
	keys, values := b.sources()
	rest := fmt.Sprintf("var ConcgenKeys func(int) ConcgenKey = %s\nvar ConcgenValues func(int) ConcgenValue = %s\n\n%s", keys, values, maker("ConcgenNewTool", making, entries))
	if zero := b.zeroStatements(ctx, made); zero != "" {
		rest += maker("ConcgenZero", zero, entries)
	}
	if _, _, err := b.check(rest); err != nil && len(b.problems) == 0 {
		b.problems.Addf(b.Sample.Pos, "the sample does not give the structure's elements; it must be a func(int) %s", b.spell(valueRole))
	}
	b.driver.Source = b.file(common + rest)
}

// toolStatements returns those that declare __made, from the setting.
func (b *builder) toolStatements() (text string) {
	if variable := b.variable(); variable != "" {
		text = fmt.Sprintf("%s := __setting.%s\n_ = %[1]s\n", variable, map[string]string{"capacity": "Size", "totals": "Totals"}[variable])
	}
	text += "__made := " + b.expression + "\n"
	if b.Implementation.Set {
		text += adapter.Initialize(b.Structure.Value, toolNames)
	}
	return text
}

// findToolTypes takes the element, and an object's result, from the first method that shows them.
func (b *builder) findToolTypes(made types.Type) {
	if !b.Structure.Value.HasElement() {
		return
	}
	for _, name := range []string{"Store", "Add", "Decide", "NewCell", "Do", "Apply"} {
		method := b.lookUp(made, name)
		if method == nil || method.Signature().Params().Len() != 1 {
			continue
		}
		b.roles[valueRole] = method.Signature().Params().At(0).Type()
		if action := callback(method.Signature().Params(), 0, 1); (name == "Do" || name == "Apply") && action.Params().Len() == 1 {
			if pointer, ok := action.Params().At(0).Type().Underlying().(*types.Pointer); ok {
				b.roles[valueRole] = pointer.Elem()
			}
			if action.Results().Len() == 1 {
				b.roles[keyRole] = action.Results().At(0).Type()
			}
		}
		return
	}
}

func (b *builder) hasEnoughFor(made types.Type, entries []adapter.Entry) bool {
	has := func(name string) bool {
		return slices.ContainsFunc(entries, func(e adapter.Entry) bool { return e.Operation.Name == name })
	}
	var missing []string
	enough := true
	for _, op := range b.Structure.Value.Operations() {
		isLacking := slices.ContainsFunc(needs[b.Structure.Value], func(group []string) bool {
			return slices.Contains(group, op.Name) && !slices.ContainsFunc(group, has)
		})
		if enough = enough && !isLacking; isLacking || !has(op.Name) && !op.Extra {
			missing = append(missing, op.Methods[0])
		}
	}
	if !enough {
		b.blameTooFew(made, missing)
	} else if len(missing) > 0 && b.Implementation.Set {
		b.driver.Notes = append(b.driver.Notes, "it has no "+strings.Join(missing, ", "))
	}
	return enough
}
