package compat

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// root is the folder of concgen's module.
const root = "../.."

// binary is today's concgen, built once for all the tests.
var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "concgen-compat")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	binary = filepath.Join(dir, "concgen.exe")
	// The flags let the build cache serve a module in any temporary folder.
	os.Setenv("GOFLAGS", "-trimpath -buildvcs=false")
	os.Setenv("GOWORK", "off")
	// The compiler and the analyzers spend much of their time collecting.
	os.Setenv("GOGC", "400")
	output, err := exec.Command("go", "build", "-C", root, "-o", binary, "./cmd/concgen").CombinedOutput()
	if err != nil {
		panic(fmt.Sprintf("building concgen: %v\n%s", err, output))
	}
	m.Run()
}

// A result is what one run of concgen did.
type result struct {
	arguments      []string
	status         int
	stdout, stderr string
}

func concgen(t *testing.T, dir string, arguments ...string) result {
	t.Helper()
	return concgenWithInput(t, dir, nil, arguments...)
}

func concgenWithInput(t *testing.T, dir string, input []byte, arguments ...string) result {
	t.Helper()
	var stdout, stderr strings.Builder
	command := exec.Command(binary, arguments...)
	command.Dir = dir
	command.Stdin = bytes.NewReader(input)
	command.Stdout = &stdout
	command.Stderr = &stderr
	err := command.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	// A crash exits with 2, and must not pass for "could not run".
	if strings.Contains(stderr.String(), " [running]:") {
		t.Fatalf("concgen %s crashed:\n%s", strings.Join(arguments, " "), &stderr)
	}
	return result{arguments, command.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// expect returns an error unless the run exited with the status.
func (r result) expect(status int) error {
	if r.status == status {
		return nil
	}
	return fmt.Errorf("concgen %s exited with %d, want %d\n%s%s", strings.Join(r.arguments, " "), r.status, status, r.stdout, r.stderr)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// mustReport is for the tests that show that a comparison can fail.
func mustReport(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Fatalf("got %v, want an error with %q", err, want)
	}
}

// goVet type-checks a module with its tests. It names one analyzer, since the
// point is that the code compiles.
func goVet(dir string) error {
	output, err := exec.Command("go", "vet", "-C", dir, "-copylocks", "./...").CombinedOutput()
	if err != nil {
		return fmt.Errorf("go vet: %w\n%s", err, output)
	}
	return nil
}
