package driver

import (
	"context"
	"fmt"
	"go/ast"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/source"
	"github.com/concgen/concgen/internal/spec"
	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/suggest"
)

// A Method is one that the structure's model does not have, and that the driver can call.
type Method struct {
	*types.Func
	// Calls words each of its variants, which differ in their arguments. A call's Key picks one.
	Calls []string
	// IsNamed reports that the spec lists it.
	IsNamed bool
	code    string
}

// An Omission is an exported method that is never called.
type Omission struct{ Method, Reason string }

// addOtherMethods finds the methods that no text in the driver calls yet.
func (b *builder) addOtherMethods(ctx context.Context, made types.Type, driverText string) {
	named := map[string]bool{}
	for _, listed := range b.Spec.Methods.Value {
		named[listed.Name] = true
	}
	all := b.methodsOf(made)
	for _, listed := range b.Spec.Methods.Value {
		b.checkListed(made, listed, all)
	}
	for _, method := range all {
		name := method.Name()
		if !method.Exported() && !named[name] || regexp.MustCompile(`(__made|handle)\.`+name+`\b`).MatchString(driverText) {
			continue
		}
		b.driver.HoldsAcrossCalls = b.driver.HoldsAcrossCalls || holdingWord.MatchString(name)
		m, reason := b.callsOf(method, "__made")
		if reason != "" && named[name] {
			b.problems.Addf(b.listedAt(name), "%s cannot be called, since %s; add a method that calls it, and list that", name, reason)
		}
		if reason == "" && !named[name] {
			reason = b.whyNotCall(ctx, method)
		}
		if reason != "" {
			b.driver.Omitted = append(b.driver.Omitted, Omission{name, reason})
			continue
		}
		m.IsNamed = named[name]
		b.driver.Others = append(b.driver.Others, m)
	}
}

// methodsOf lists the methods that a variable of type t has, by name.
func (b *builder) methodsOf(t types.Type) (methods []*types.Func) {
	if _, isPointer := t.Underlying().(*types.Pointer); !isPointer && !types.IsInterface(t) {
		t = types.NewPointer(t)
	}
	for selection := range types.NewMethodSet(t).Methods() {
		if method := b.finder.Method(t, selection.Obj().Name()); method != nil {
			methods = append(methods, method)
		}
	}
	return methods
}

func (b *builder) checkListed(made types.Type, listed spec.Method, all []*types.Func) {
	var names []string
	for _, method := range all {
		names = append(names, method.Name())
	}
	if !slices.Contains(names, listed.Name) {
		b.problems.Addf(listed.Pos, "%s has no method %s; %s", types.TypeString(made, (*types.Package).Name), listed.Name, suggest.Hint(listed.Name, names))
	}
}

// These are the numbers of the first argument, and of the second. Any others are 1.
var (
	oneArgument  = [][2]int{{1, 1}, {2, 1}, {0, 1}}
	twoArguments = [][2]int{{1, 1}, {1, 2}, {2, 1}, {0, 1}, {1, 0}}
)

// callsOf writes the case that calls a method of receiver, or says why it cannot.
func (b *builder) callsOf(method *types.Func, receiver string) (m Method, reason string) {
	signature := method.Signature()
	variants := [][2]int{{1, 2}}
	if b.description.Family == structure.Unknown {
		variants = twoArguments
		if countVarying(signature) < 2 {
			variants = oneArgument
		}
	}
	var results []string
	var uses string
	for i := range signature.Results().Len() {
		results = append(results, fmt.Sprint("__result", i))
		uses += b.useResult(results[i], signature.Results().At(i).Type())
	}
	m.Func = method
	var cases []string
	for _, numbers := range variants {
		codes, labels, unmade := b.arguments(signature, numbers)
		if unmade != nil {
			return m, "a " + types.TypeString(unmade, (*types.Package).Name) + " cannot be made for it"
		}
		call := fmt.Sprintf("%s.%s(%s)\n", receiver, method.Name(), strings.Join(codes, ", "))
		if len(results) > 0 {
			call = strings.Join(results, ", ") + " := " + call
		}
		if !slices.Contains(cases, call) {
			cases, m.Calls = append(cases, call), append(m.Calls, method.Name()+"("+strings.Join(labels, ", ")+")")
		}
	}
	m.code = fmt.Sprintf("case %q:\nswitch c.Key {\ndefault:\n%s%s", method.Name(), cases[0], uses)
	for i, call := range cases[1:] {
		m.code += fmt.Sprintf("case %d:\n%s%s", i+2, call, uses)
	}
	m.code += "}\n"
	return m, ""
}

func varies(t types.Type) bool {
	_, isFunction := t.Underlying().(*types.Signature)
	return !isFunction && !isNamed(t, "context", "Context") && !isNamed(t, "time", "Duration")
}

func countVarying(signature *types.Signature) (count int) {
	for parameter := range signature.Params().Variables() {
		if varies(parameter.Type()) {
			count++
		}
	}
	return count
}

// arguments returns those of one call, or the type of one that cannot be made.
func (b *builder) arguments(signature *types.Signature, numbers [2]int) (codes, labels []string, unmade types.Type) {
	left := numbers[:]
	for i := range signature.Params().Len() {
		t, n := signature.Params().At(i).Type(), 1
		isVariadic := signature.Variadic() && i == signature.Params().Len()-1
		if isVariadic {
			t = t.(*types.Slice).Elem()
		}
		if varies(t) && len(left) > 0 {
			n, left = left[0], left[1:]
		}
		made, ok := b.argument(t, n, 0)
		switch {
		case isVariadic && (!ok || !varies(t)):
			continue // these are options
		case !ok:
			return nil, nil, t
		case b.driver.Numbered && i == 0 && types.Identical(t, types.Typ[types.Int]):
			made = argument{"c.Client", "…"}
		}
		codes, labels = append(codes, made.code), append(labels, made.label)
	}
	return codes, labels, nil
}

var (
	// holdingWord is in the name of a method that may leave something held, or need it to be.
	holdingWord = regexp.MustCompile(`(Lock|Unlock|Locked|Unlocked|Acquire|Begin)($|[A-Z])`)
	// lifeCycleWord starts the name of one that begins or ends a structure's use.
	lifeCycleWord = regexp.MustCompile(`^(Close|Stop|Shutdown|Dispose|Destroy|Free|Release|Terminate|Cancel|Done|Leave|Init|Initialize|Start|Run|Reset|Unmarshal|GobDecode)($|[A-Z])`)
	unsafeWord    = regexp.MustCompile(`(Unsafe|Unsync|NoLock)`)
	restriction   = regexp.MustCompile(`(?i)(not|n't|non)[ -](be )?((thread|goroutine|concurren\w+)[ -])?safe|must (not be (called|used|run)|hold|be (called|held|locked))|` +
		`only be (called|used)|caller (must|should|holds)|no other goroutine|not (be )?(called|used) concurrently`)
)

// whyNotCall returns "" unless calling a method from any goroutine, at any time, may break its contract.
func (b *builder) whyNotCall(ctx context.Context, method *types.Func) string {
	name := method.Name()
	hasOwner := slices.ContainsFunc(b.description.Operations, func(op structure.Operation) bool { return op.End == structure.Owner })
	isCustom := b.description.Family == structure.Unknown
	switch {
	case b.Spec.Methods.Set:
		return `"methods" does not list it`
	case hasOwner || b.Producers.Value == contract.Single || b.Consumers.Value == contract.Single:
		return "it may be for one end's goroutine only"
	case method.Pkg().Path() == "sync", !isCustom && holdingWord.MatchString(name):
		return "it may have to be paired with another call"
	case !isCustom && lifeCycleWord.MatchString(name):
		return "it may begin or end the use of the " + string(b.Structure.Value)
	case unsafeWord.MatchString(name), strings.HasSuffix(name, "Locked") && name != "Locked" && name != "IsLocked":
		return "its name says that it is not for concurrent use"
	case returnsStream(method.Signature()):
		return "it returns a channel, which its caller may have to drain"
	case takesFileName(method.Signature()):
		return "it takes the name of a file"
	case restriction.MatchString(strings.Join(strings.Fields(b.docOf(ctx, method)), " ")):
		return "its comment restricts its use"
	}
	return ""
}

// returnsStream reports whether a result is a channel of values, or has one in an exported field.
func returnsStream(signature *types.Signature) bool {
	isStream := func(t types.Type) bool {
		channel, ok := t.Underlying().(*types.Chan)
		return ok && !types.Identical(channel.Elem(), types.NewStruct(nil, nil))
	}
	for result := range signature.Results().Variables() {
		t := result.Type()
		if pointer, ok := t.Underlying().(*types.Pointer); ok {
			t = pointer.Elem()
		}
		fields, isStruct := t.Underlying().(*types.Struct)
		if isStream(t) || isStruct && slices.ContainsFunc(slices.Collect(fields.Fields()), func(f *types.Var) bool { return f.Exported() && isStream(f.Type()) }) {
			return true
		}
	}
	return false
}

var fileWord = regexp.MustCompile(`^(file|fname|dir|folder)|(File|Dir)`)

func takesFileName(signature *types.Signature) bool {
	return slices.ContainsFunc(slices.Collect(signature.Params().Variables()), func(p *types.Var) bool {
		return types.Identical(p.Type(), types.Typ[types.String]) && fileWord.MatchString(p.Name())
	})
}

func (b *builder) docOf(ctx context.Context, method *types.Func) string {
	files := b.files()
	if method.Pkg() != b.checker.Types {
		_, files = b.importedFiles(ctx, method.Pkg())
	}
	receiver := method.Signature().Recv().Type()
	if pointer, ok := receiver.(*types.Pointer); ok {
		receiver = pointer.Elem()
	}
	named, _ := types.Unalias(receiver).(*types.Named)
	for _, file := range files {
		for _, d := range source.Declarations(file) {
			if _, isFunction := d.Node.(*ast.FuncDecl); isFunction && named != nil && d.Key() == named.Obj().Name()+"."+method.Name() {
				return d.Doc.Text()
			}
		}
	}
	return ""
}

func casesOf(methods []Method) (text string) {
	for _, m := range methods {
		text += m.code
	}
	return text
}
