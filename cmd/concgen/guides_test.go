//go:build acceptance

package main

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// TestAcceptanceOfGuides follows each guide as its reader would, block by block:
//
//   - One that starts with a file's name in a comment is that file.
//   - A diff is applied to the file on its first line.
//   - In a console block, each command must print the lines below it, in order, among others.
//     "..." stands for any text.
func TestAcceptanceOfGuides(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the guides need a POSIX shell")
	}
	for _, name := range []string{"installing", "tutorial", "choosing", "own-code", "test", "verified", "ci", "check", "adding-an-algorithm", "adding-a-structure"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newReader(t)
			if strings.HasPrefix(name, "adding-") {
				r.must(copyCheckout(r.dir))
			}
			r.follow(r.blocks("docs/" + name + ".md"))
			if name == "ci" {
				r.runWorkflow(".github/workflows/concgen.yml")
			}
		})
	}
	t.Run("README", func(t *testing.T) {
		t.Parallel()
		r := newReader(t)
		r.run("$ go mod init example.com/app")
		// The first block is for concgen's own folder, where .ci/run runs its commands.
		r.follow(r.blocks("README.md")[1:])
	})
}

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	fileHeading = regexp.MustCompile(`^(?:#|//) (\S+\.\w+)\n`)
	exitRemark  = regexp.MustCompile(`# exits with (\d)$`)
)

// A reader works in one folder.
type reader struct {
	*testing.T
	dir string
}

func newReader(t *testing.T) reader {
	r := reader{t, filepath.Join(t.TempDir(), "app")}
	r.must(os.Mkdir(r.dir, 0o777))
	return r
}

// blocks returns the matches of fencedBlock in a page of the checkout.
func (r reader) blocks(path string) [][]string {
	page, err := os.ReadFile("../../" + path)
	r.must(err)
	blocks := fencedBlock.FindAllStringSubmatch(string(page), -1)
	if len(blocks) == 0 {
		r.Fatal("the guide has no examples")
	}
	return blocks
}

func (r reader) follow(blocks [][]string) {
	for _, block := range blocks {
		kind, text := block[1], block[2]
		switch kind {
		case "console":
			r.run(text)
		case "diff":
			r.patch(text)
		default:
			r.save(text)
		}
	}
}

func (r reader) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r reader) save(block string) {
	heading := fileHeading.FindStringSubmatch(block)
	if heading == nil {
		r.Fatalf("nothing would check this block, since it names no file:\n%s", block)
	}
	path := filepath.Join(r.dir, heading[1])
	r.must(os.MkdirAll(filepath.Dir(path), 0o777))
	r.must(os.WriteFile(path, []byte(block), 0o666))
}

func (r reader) patch(block string) {
	heading, changes, _ := strings.Cut(block, "\n")
	path := filepath.Join(r.dir, strings.TrimPrefix(heading, "--- "))
	var before, after string
	for line := range strings.Lines(changes) {
		if line[0] != '+' {
			before += line[1:]
		}
		if line[0] != '-' {
			after += line[1:]
		}
	}
	content, err := os.ReadFile(path)
	r.must(err)
	if strings.Count(string(content), before) != 1 {
		r.Fatalf("%s does not have this just once:\n%s", heading, before)
	}
	r.must(os.WriteFile(path, []byte(strings.Replace(string(content), before, after, 1)), 0o666))
}

func (r reader) run(block string) {
	for _, exchange := range strings.Split("\n"+strings.TrimSpace(block), "\n$ ")[1:] {
		lines := strings.Split(exchange, "\n")
		output, status := r.shell(lines[0])
		want, pattern := append(exitRemark.FindStringSubmatch(lines[0]), "", "")[1], "(?m)"
		for _, line := range lines[1:] {
			pattern += "^" + strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, ".*") + "$(?s:.*?)"
		}
		if strconv.Itoa(status) != cmp.Or(want, "0") || !regexp.MustCompile(pattern).MatchString(output) {
			r.Fatalf("the guide has\n$ %s\nbut it exited with %d, after\n%s", exchange, status, output)
		}
	}
}

// shell runs a command without the network.
func (r reader) shell(line string) (output string, status int) {
	checkout, err := filepath.Abs("../..")
	r.must(err)
	command := exec.Command("sh", "-c", line)
	command.Dir = r.dir
	command.Env = append(os.Environ(), "CLONE="+checkout, "GOFLAGS="+cachingFlags, "GOPROXY=off", "GOSUMDB=off", "GOWORK=off")
	printed, err := command.CombinedOutput()
	if _, ran := errors.AsType[*exec.ExitError](err); !ran {
		r.must(err)
	}
	return string(printed), command.ProcessState.ExitCode()
}

// copyCheckout copies the source tree, without what is hidden or built.
func copyCheckout(to string) error {
	checkout := os.DirFS("../..")
	return fs.WalkDir(checkout, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (name == "dist" || name != "." && name[0] == '.'):
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(to, name), 0o777)
		case name == ".git": // a file, in a linked worktree
			return nil
		}
		content, err := fs.ReadFile(checkout, name)
		return errors.Join(err, os.WriteFile(filepath.Join(to, name), content, 0o666))
	})
}
