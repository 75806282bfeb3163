package workspace

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"go/version"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/concgen/concgen/verify/internal/instrument"
	"github.com/concgen/concgen/verify/internal/protocol"

	"github.com/concgen/concgen/internal"
	"github.com/concgen/concgen/internal/golist"
	"github.com/concgen/concgen/verify"
)

const (
	// checkerModule is where the packages that a worker needs are copied to. They
	// cannot keep their own paths, since the code under test may be concgen's.
	checkerModule = "concgen.invalid/checker"
	ownModule     = "github.com/concgen/concgen"

	// SimPath is the import path of package sim in a workspace.
	SimPath = checkerModule + "/sim"

	// oldestGo has the generics that instrumented code needs, and still the loop
	// variables that older code expects.
	oldestGo = "1.21"
)

// runtimeFile and runtimeFacts give the engine two facts that only the runtime has.
const (
	runtimeFile = `package runtime

func ConcgenOnStack(p uintptr) bool {
	bounds := getg().stack
	return bounds.lo <= p && p < bounds.hi
}

func ConcgenObjectAt(p uintptr) uintptr {
	if span := spanOfHeap(p); span != nil {
		return span.base() + span.objIndex(p)*span.elemsize
	}
	return 0
}
`
	runtimeFacts = `package sim

import (
	"runtime"

	"` + SimPath + `/heap"
)

func init() { heap.OnStack, ObjectAt = runtime.ConcgenOnStack, runtime.ConcgenObjectAt }
`
)

// A tree maps the slash-separated paths of files to their contents.
type tree map[string][]byte

// A BuildError is the compiler's complaint about instrumented code.
type BuildError struct{ Output string }

func (e *BuildError) Error() string { return e.Output }

// Build writes the instrumented program under scratch, and returns the path of the worker that it
// builds from it. main is the source of that command.
func (p *Program) Build(ctx context.Context, scratch, main string) (string, error) {
	files := tree{}
	if err := files.addChecker(); err != nil {
		return "", err
	}
	if err := p.addPackages(files); err != nil {
		return "", err
	}
	// The command may have to import an internal package.
	mainDir := path.Join(folderOf(p.root), "concgenworker")
	if p.root.Module == nil {
		mainDir = "checker/concgenworker"
	}
	files[mainDir+"/main.go"] = []byte(strings.ReplaceAll(main, ownModule+"/verify/internal", checkerModule))
	work := "go " + strings.TrimPrefix(p.toolchain.release(), "go") + "\n" + p.toolchain.godebug()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if strings.Count(name, "/") == 1 && path.Base(name) == "go.mod" {
			work += fmt.Sprintf("use %q\n", "./"+path.Dir(name))
		}
	}
	files["go.work"] = []byte(work)
	worker, linkerFlags := filepath.Join(scratch, "worker.exe"), "-ldflags=-s -w"
	if p.Tests != nil {
		linkerFlags += " -X testing.testBinary=1"
	}
	return worker, p.compile(ctx, scratch, files, append(files.standardImports(), p.standard...), linkerFlags, "-o", worker, "./"+mainDir)
}

// CompileLibrary compiles the whole standard library as it is instrumented.
func CompileLibrary(ctx context.Context, scratch string) error {
	t, err := findToolchain(ctx, scratch)
	if err != nil {
		return err
	}
	listed, err := golist.Run(ctx, scratch, "list", "std")
	if err != nil {
		return err
	}
	files := tree{"go.work": []byte("go " + strings.TrimPrefix(t.release(), "go") + "\n")}
	if err := files.addChecker(); err != nil {
		return err
	}
	p := &Program{dir: scratch, toolchain: t}
	return p.compile(ctx, scratch, files, strings.Fields(string(listed)), "std")
}

// compile writes files under scratch, and runs "go build" there with some standard packages instrumented.
func (p *Program) compile(ctx context.Context, scratch string, files tree, standard []string, arguments ...string) error {
	t := p.toolchain
	goroot, err := t.overlayRoot(scratch)
	if err != nil {
		return err
	}
	replaced, err := instrumentLibrary(ctx, t, p.dir, scratch, standard, p.tags)
	if err != nil {
		return err
	}
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for name := range files {
		if added, ok := strings.CutPrefix(name, addedToLibrary); ok {
			replaced[added] = filepath.Join(scratch, name)
		}
	}
	for name, replacement := range replaced {
		overlay.Replace[filepath.Join(goroot, "src", name)] = replacement
	}
	if files["overlay.json"], err = json.Marshal(overlay); err != nil {
		return err
	}
	if err := files.write(scratch); err != nil {
		return err
	}

	// With -trimpath, packages that have not changed come from the build cache.
	flags := []string{"build", "-trimpath", "-buildvcs=false", "-gcflags=all=-dwarf=false", "-overlay=overlay.json", "-tags=" + strings.Join(p.tags, ",")}
	command := exec.CommandContext(ctx, filepath.Join(goroot, "bin", "go"), append(flags, arguments...)...)
	command.Dir = scratch
	command.Env = append(command.Environ(), "GOWORK="+filepath.Join(scratch, "go.work"), "GOTOOLCHAIN=local", "GOROOT="+goroot,
		"GOFLAGS=-mod=readonly", "GOOS="+t.GOHOSTOS, "GOARCH="+t.GOHOSTARCH)
	if os.Getenv("GOGC") == "" {
		command.Env = append(command.Env, "GOGC=400") // the linker spends a third of its time collecting
	}
	cleanUp, err := golist.Contain(command)
	if err != nil {
		return err
	}
	defer cleanUp()
	output, err := command.CombinedOutput()
	if err != nil && ctx.Err() == nil && len(output) > 0 {
		return &BuildError{string(bytes.TrimSpace(output))}
	}
	return err
}

// addedToLibrary is the folder of the files that the overlay adds to GOROOT.
const addedToLibrary = "_added/"

var importLine = regexp.MustCompile(`(?m)^(?:import |\t)"([a-z0-9/]+)"$`)

// standardImports lists those of the checker. They are instrumented even if the user's code does not
// import them, or else each program would compile its own mixture.
func (files tree) standardImports() (paths []string) {
	for name, source := range files {
		for _, match := range importLine.FindAllSubmatch(source, -1) {
			if imported := string(match[1]); strings.HasPrefix(name, "checker/") && imported != protocol.HookPath {
				paths = append(paths, imported)
			}
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// addChecker puts the packages of two internal folders side by side, where any module can import them.
func (files tree) addChecker() error {
	files["checker/go.mod"] = []byte("module " + checkerModule + "\n\ngo 1.24\n")
	files["checker/sim/runtime.go"], files[addedToLibrary+"runtime/concgen.go"] = []byte(runtimeFacts), []byte(runtimeFile)
	moved := strings.NewReplacer(`"`+ownModule+`/verify/internal/hook"`, `"`+protocol.HookPath+`"`, ownModule+"/verify/internal", checkerModule, ownModule+"/internal", checkerModule)
	for _, sources := range []fs.FS{verify.Sources(), internal.Sources()} {
		err := fs.WalkDir(sources, ".", func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || strings.HasSuffix(name, "_test.go") {
				return err
			}
			source, err := fs.ReadFile(sources, name)
			if base, ok := strings.CutPrefix(name, "internal/hook/"); ok {
				files[addedToLibrary+protocol.HookPath+"/"+base] = source
			} else {
				files["checker/"+strings.TrimPrefix(name, "internal/")] = []byte(moved.Replace(string(source)))
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func moduleFolder(module *golist.Module) string {
	return "m_" + strings.NewReplacer("/", "_", "_", "__").Replace(module.Path)
}

func folderOf(listed *golist.Package) string {
	if listed.Module == nil {
		return addedToLibrary + listed.ImportPath
	}
	return moduleFolder(listed.Module) + strings.TrimPrefix(listed.ImportPath, listed.Module.Path)
}

var buildLine = regexp.MustCompile(`(?m)^//(go:build| \+build) .*$`)

// unconstrained returns a file that is always built. A constraint on the version of Go is kept,
// since it sets the file's language.
func unconstrained(file *instrument.File) []byte {
	kept := "//"
	if file.Syntax.GoVersion != "" {
		kept = "//go:build " + file.Syntax.GoVersion
	}
	end := bytes.Index(file.Output, []byte("; import __hook"))
	head := buildLine.ReplaceAllFunc(file.Output[:end], func([]byte) []byte {
		defer func() { kept = "//" }()
		return []byte(kept)
	})
	return append(head, file.Output[end:]...)
}

func (p *Program) addPackages(files tree) error {
	for _, pkg := range p.Packages {
		listed := p.origins[pkg.Path]
		if listed.Module != nil {
			goVersion := listed.Module.GoVersion
			if version.Compare("go"+goVersion, "go"+oldestGo) < 0 {
				goVersion = oldestGo
			}
			files[moduleFolder(listed.Module)+"/go.mod"] = fmt.Appendf(nil, "module %q\n\ngo %s\n", listed.Module.Path, goVersion)
		}
		for _, file := range pkg.Files {
			// The files have been chosen already, and some are tests or are for another processor.
			name := strings.TrimSuffix(filepath.Base(file.Path), ".go") + "_included.go"
			text := unconstrained(file)
			if listed.Module == nil {
				// The library cannot import the checker, whose name for annotations then goes unused.
				text = bytes.Replace(text, []byte(`; import __sim "`+SimPath+`"`), nil, 1)
				text = bytes.Replace(text, []byte("__sim.Running"), []byte("0"), 1)
			}
			files[folderOf(listed)+"/"+name] = text
		}
		for _, name := range listed.OtherFiles() {
			content, err := os.ReadFile(filepath.Join(listed.Dir, name))
			if err != nil {
				return err
			}
			if name = folderOf(listed) + "/" + filepath.ToSlash(name); files[name] == nil {
				files[name] = content
			}
		}
	}
	return nil
}

func (files tree) write(root string) error {
	for name, content := range files {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(path, content, 0o666); err != nil {
			return err
		}
	}
	return nil
}
