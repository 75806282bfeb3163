package spec

import (
	"regexp"
	"strings"
	"testing"

	"github.com/concgen/concgen/internal/structure"
)

func TestStarter(t *testing.T) {
	commentedKey := regexp.MustCompile(`(?m)^# ([a-z-]+: )`)
	for kind, name := range map[structure.Name]string{"stack": "IntStack", "queue": "IntQueue", "deque": "IntDeque", "channel": "IntChannel"} {
		text := string(Starter(kind, "q.yaml"))
		s := mustParse(t, text)
		if s.Name.Value != name || s.Structure.Value != kind || s.Element.Value.Text != "int" {
			t.Errorf("the %s starter gives %+v", kind, s)
		}
		if s := mustParse(t, commentedKey.ReplaceAllString(text, "$1")); !s.Imports.Set || !s.Sample.Set {
			t.Errorf("the %s starter, uncommented, gives %+v", kind, s)
		}
	}
}

func TestStarterOffersItsOwnSchemes(t *testing.T) {
	for kind, want := range map[structure.Name]string{
		"ordered-map": "reused: gc or epoch.",
		"set":         "reused: gc, tagging, hazard, refcount or epoch.",
	} {
		if text := string(Starter(kind, "s.yaml")); !strings.Contains(text, want) {
			t.Errorf("the %s starter lacks %q:\n%s", kind, want, text)
		}
	}
}

func TestStarterNamesItsFile(t *testing.T) {
	for file, want := range map[string]string{
		"jobs/queue.yaml": "queue.yaml",
		"my queue.yaml":   `"my queue.yaml"`,
		"a\nname: $X":     `"a\nname: ${DOLLAR}X"`,
	} {
		text := string(Starter("queue", file))
		mustParse(t, text)
		if line := "//go:generate concgen new --spec " + want + "\n"; !strings.Contains(text, line) {
			t.Errorf("the starter for %q lacks %q:\n%s", file, line, text)
		}
	}
}

func TestParseStructure(t *testing.T) {
	for word, want := range map[string]string{
		"Queue":       "queue",
		"LIFO":        "stack",
		"stak":        `unknown structure "stak"; did you mean "stack"?`,
		"ordered_map": "ordered-map",
		"":            `unknown structure ""; use stack, queue, deque, channel, set, map, ordered-map, pool, priority-queue, lock, rwlock, semaphore, barrier, monitor, register, counter, consensus, object, transaction, allocator, keyed-lock or singleflight`,
	} {
		kind, err := ParseStructure(word)
		got := string(kind)
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("ParseStructure(%q) gives %s, want %s", word, got, want)
		}
	}
}
