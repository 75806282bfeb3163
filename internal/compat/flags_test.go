package compat

import (
	"regexp"
	"strings"
	"testing"
)

func TestCommandsAndFlags(t *testing.T) {
	eachRelease(t, "commands.txt", func(t *testing.T, r release) {
		must(t, keepsAll(entries(t, r.read(t, "commands.txt")), listCommands(t)))
	})
}

func TestChangedFlagsAreReported(t *testing.T) {
	t.Parallel()
	current := listCommands(t)
	for _, line := range []string{"frobnicate", "new --frobnicate", "new --check VALUE", "new --spec"} {
		mustReport(t, keepsAll([]string{line}, current), line)
	}
}

var (
	commandRow = regexp.MustCompile(`(?m)^  ([a-z-]+)  `)
	// A placeholder is one space after its flag, and a description at least two.
	flagRow = regexp.MustCompile(`(?m)^  (--\S+)( \S+)?  `)
)

// listCommands returns a line for each command and each flag. It can trust the
// help, which is printed from the tables that parse the command line.
func listCommands(t *testing.T) []string {
	t.Helper()
	overview := concgen(t, ".", "help")
	must(t, overview.expect(0))
	var lines []string
	for _, command := range commandRow.FindAllStringSubmatch(overview.stdout, -1) {
		name := command[1]
		lines = append(lines, name)
		help := concgen(t, ".", "help", name)
		must(t, help.expect(0))
		for _, flag := range flagRow.FindAllStringSubmatch(help.stdout, -1) {
			words := []string{name, flag[1]}
			if flag[2] != "" {
				words = append(words, "VALUE")
			}
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return lines
}
