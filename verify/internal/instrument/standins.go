package instrument

import (
	"fmt"
	"go/ast"
	"go/types"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The library reports its own steps. A user's direct calls go through stand-ins all the same, which
// say where the call is, so that a report can list the steps that never ran.

// standInFor names the function of package hook that takes the receiver of a method, or returns "".
func standInFor(method *types.Func) string {
	switch owner := typeName(method); owner {
	case "sync/atomic.Int32", "sync/atomic.Int64", "sync/atomic.Uint32", "sync/atomic.Uint64", "sync/atomic.Uintptr":
		return "AtomicInteger"
	case "sync/atomic.Bool", "sync/atomic.Pointer":
		return "Atomic" + path.Ext(owner)[1:]
	case "sync/atomic.Value", "sync.Mutex", "sync.Pool":
		return path.Ext(owner)[1:]
	case "sync.RWMutex":
		return map[string]string{"Lock": "Mutex", "TryLock": "Mutex", "Unlock": "Mutex", "RLock": "Reader", "TryRLock": "Reader", "RUnlock": "Reader"}[method.Name()]
	case "sync.Cond", "sync.WaitGroup", "sync.Once", "sync.Map", "time.Timer", "time.Ticker":
		return "Reaching"
	}
	return ""
}

// runtimeStandIns lists the functions of package runtime that package hook has too. The library
// keeps its finalizers, which close files.
var (
	runtimeStandIns = strings.Fields("Gosched GOMAXPROCS NumCPU NumGoroutine LockOSThread UnlockOSThread GC Stack")
	finalizers      = strings.Fields("SetFinalizer AddCleanup")
)

// RaceControls are the functions of package runtime with which a test stops its steps from ordering anything.
var RaceControls = []string{"RaceDisable", "RaceEnable"}

// functionValue rewrites the name of a package-level function.
func (r *rewriter) functionValue(name ast.Expr, function *types.Func) string {
	own := function.Name()
	switch pkg := function.Pkg().Path(); {
	case pkg == "runtime" && (slices.Contains(runtimeStandIns, own) || slices.Contains(finalizers, own) && !r.pkg.isLibrary):
		return hookName + own
	case pkg == "runtime" && slices.Contains(RaceControls, own):
		return fmt.Sprintf("(%sAnnotator{Site: %s, What: %[1]s%[3]s}).On", hookName, r.site(Other, name), own)
	case pkg == "runtime" && own == "ReadMemStats" && r.function != nil && !r.pkg.isLibrary:
		return hook("Refuse", r.site(Other, name), `"measuring memory"`, r.text(name))
	case pkg == "sync/atomic" && atomicName.MatchString(own):
		return hook(atomicName.FindStringSubmatch(own)[1]+"Func", r.site(Step, name), r.text(name))
	case prologues[pkg+"."+own].isWrapper && (r.function != nil || pkg != r.pkg.Path):
		return strings.TrimSuffix(r.text(name), own) + wrapperPrefix + own
	}
	if d := r.declarationOf(function); d != nil && !r.pkg.isLibrary && isExternal(d) {
		return hook("Refuse", r.site(Other, name), strconv.Quote(function.FullName()+", which is not written in Go,"), r.text(name))
	}
	return r.text(name)
}

var atomicName = regexp.MustCompile(`^(Load|Store|Swap|CompareAndSwap|Add|And|Or)(\w+)$`)

// atomicFunction turns atomic.AddInt32(p, 1) into hook.At(site, p).Add(1).
func (r *rewriter) atomicFunction(e *ast.CallExpr, callee *types.Func) (string, bool) {
	if callee.Pkg() == nil || callee.Pkg().Path() != "sync/atomic" || callee.Signature().Recv() != nil {
		return "", false
	}
	parts := atomicName.FindStringSubmatch(callee.Name())
	if parts == nil || !r.isSingleVariable(e.Args[0]) {
		return "", false
	}
	standIn := "At"
	if parts[2] == "Pointer" {
		standIn = "PointerAt"
	}
	text := hook(standIn, r.site(Step, e), r.value(e.Args[0]))
	if address, ok := e.Args[0].(*ast.UnaryExpr); ok {
		text += r.tagged(address.X)
	}
	var rest []string
	for _, argument := range e.Args[1:] {
		rest = append(rest, r.value(argument))
	}
	return text + "." + parts[1] + "(" + strings.Join(rest, ", ") + ")", true
}

// importUses names something in each package whose every use may be replaced.
var importUses = map[string]string{"runtime": "Gosched", "sync/atomic": "AddInt32", "internal/race": "Enabled"}

// useImports returns a use of each such import.
func (r *rewriter) useImports() (text string) {
	for _, spec := range r.file.Syntax.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value)
		qualifier := path.Base(imported)
		if spec.Name != nil {
			qualifier = spec.Name.Name
		}
		if name := importUses[imported]; name != "" && qualifier != "_" {
			text += "var _ = " + strings.TrimPrefix(qualifier+"."+name, "..") + "\n"
		}
	}
	return text
}

// nameOf returns "path.Type" for a named type, and otherwise "".
func nameOf(t types.Type) string {
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != nil {
		return named.Obj().Pkg().Path() + "." + named.Obj().Name()
	}
	return ""
}

// typeName returns "path.Type" for a method, and otherwise "".
func typeName(function *types.Func) string {
	if named := receiverOf(function); named != nil {
		return nameOf(named)
	}
	return ""
}

// declareMethods tells the engine which of the package's methods have value receivers.
func (r *rewriter) declareMethods() string {
	words := []string{r.pkg.Path}
	scope := r.pkg.Types.Scope()
	for _, name := range scope.Names() {
		declared, isType := scope.Lookup(name).(*types.TypeName)
		if !isType || declared.IsAlias() {
			continue
		}
		named, _ := declared.Type().(*types.Named)
		methods := named.Methods()
		if methodSet, ok := named.Underlying().(*types.Interface); ok {
			methods = methodSet.Methods()
		}
		for method := range methods {
			word := name + "." + method.Name()
			if hasPointerReceiver(method) {
				word = "*" + word
			}
			words = append(words, word)
		}
	}
	if len(words) == 1 {
		return ""
	}
	return "func init() { " + hook("Declare", strconv.Quote(strings.Join(words, " "))) + " }\n"
}
