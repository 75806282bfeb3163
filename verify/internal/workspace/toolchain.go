package workspace

import (
	"context"
	"encoding/json"
	"fmt"
	"go/version"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/concgen/concgen/internal/golist"
)

// A toolchain is the go command as it runs in the user's folder, whose module may ask for another
// than the one on the PATH.
type toolchain struct {
	GOROOT, GOVERSION, GOFLAGS, GOHOSTOS, GOHOSTARCH, GOEXPERIMENT string
	GOCACHE, GOMODCACHE, GOMOD, GOWORK, CGO_ENABLED                string
}

func findToolchain(ctx context.Context, dir string) (*toolchain, error) {
	output, err := golist.Run(ctx, dir, "env", "-json")
	if err != nil {
		return nil, err
	}
	t := &toolchain{}
	if err := json.Unmarshal(output, t); err != nil {
		return nil, fmt.Errorf("reading the output of go env: %w", err)
	}
	if version.IsValid(t.release()) && version.Compare(t.release(), "go1.24") < 0 {
		return nil, fmt.Errorf("the go command is %s, and the checker needs go1.24 or later", t.release())
	}
	return t, nil
}

// release returns a version such as "go1.26.8".
func (t *toolchain) release() string {
	release, _, _ := strings.Cut(strings.Fields(t.GOVERSION + " devel")[0], "-")
	return release
}

// tags returns the build tags in GOFLAGS.
func (t *toolchain) tags() []string {
	for _, flag := range slices.Backward(strings.Fields(t.GOFLAGS)) {
		if list, ok := strings.CutPrefix(strings.TrimLeft(flag, "-"), "tags="); ok {
			return strings.Split(list, ",")
		}
	}
	return nil
}

// godebug returns the lines of a go.work file that give a worker the settings which the user's own
// programs get. They follow from the main module's go line, and decide how timers behave.
func (t *toolchain) godebug() string {
	path := t.GOWORK
	if path == "" || path == "off" {
		path = t.GOMOD
	}
	data, _ := os.ReadFile(path) // without one, the settings are the newest
	var goLine *modfile.Go
	var settings []*modfile.Godebug
	if work, err := modfile.ParseWork(path, data, nil); err == nil {
		goLine, settings = work.Go, work.Godebug
	} else if module, err := modfile.Parse(path, data, nil); err == nil {
		goLine, settings = module.Go, module.Godebug
	}
	text := ""
	for _, setting := range settings {
		text += fmt.Sprintf("godebug %s=%s\n", setting.Key, setting.Value)
	}
	if goLine != nil && !strings.Contains(text, " default=") {
		const oldest = "go1.20" // before which there were no settings
		text += "godebug default=" + slices.MaxFunc([]string{oldest, version.Lang("go" + goLine.Version)}, version.Compare) + "\n"
	}
	return text
}

// overlayRoot returns a GOROOT whose files an overlay may replace. The go command refuses that
// for a toolchain in the module cache, unless it is reached by another path.
func (t *toolchain) overlayRoot(scratch string) (string, error) {
	if relative, err := filepath.Rel(t.GOMODCACHE, t.GOROOT); err != nil || !filepath.IsLocal(relative) {
		return t.GOROOT, nil
	}
	link := filepath.Join(scratch, "_goroot")
	if err := os.Symlink(t.GOROOT, link); err != nil {
		return "", fmt.Errorf("the toolchain is in the module cache, where the checker cannot instrument it; install %s, or allow symbolic links: %w", t.release(), err)
	}
	return link, nil
}
