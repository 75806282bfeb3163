//go:build acceptance

package modelcheck

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestAcceptanceKnownFaults puts faults that concurrent maps have shipped with into generated ones.
func TestAcceptanceKnownFaults(t *testing.T) {
	for name, fault := range map[string]struct{ spec, file, old, broken, want string }{
		"a write lands in the old table during a resize": {
			"hashmap/buckets-words", "words", "\t\told.buckets[i].freeze()\n\t\tfor b", "\t\tfor b", "not linearizable"},
		"a resize undoes a Clear": {
			"hashmap/buckets-words", "words", "\tm.rebuilding.Lock()\n\tdefer m.rebuilding.Unlock()\n\told :=", "\told :=", "not linearizable"},
		"a slot is reused under a reader": {
			"hashmap/buckets-words", "words", "b.removals.Load() != removals", "b.removals.Load() < removals", "not linearizable"},
		"a half-linked key is seen by one call and missed by the next": {
			"hashmap/buckets", "buckets", "\tb.show(lane, at.hash)\n\tb.slots[lane].fill(key, value)\n", "\tb.slots[lane].fill(key, value)\n\tb.show(lane, at.hash)\n", "not linearizable"},
		"an insertion goes behind a node that is being removed": {
			"orderedmap/skip-list-gc", "skip_list", "if !n.next.CompareAndSwap(next, marker) {", "if n.next.Load() != next {", "not linearizable"},
		"a write lands in a node that has been split": {
			"orderedmap/b-tree", "b_tree", "!at.parent.links.replaced", "true", "not linearizable"},
		"a reader takes a reused neighbour for a mark": {
			"set/harris-michael-tagging", "harris_michael_tagged", "currentNode.next.Load() != next || ", "", "double retire"},
		"an iteration repeats a key after starting over": {
			"set/harris-michael-gc", "harris_michael", "len(found) == 0 ||", "true ||", "wrong iteration"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			source := readFile(t, filepath.Join("../../generated", filepath.Dir(fault.spec), fault.file+"_gen.go"))
			if strings.Count(source, fault.old) != 1 {
				t.Fatalf("the generated code does not have %q once", fault.old)
			}
			dir := t.TempDir()
			for file, content := range map[string]string{
				"go.mod":    "module faulty\n\ngo 1.24\n",
				"spec.yaml": readFile(t, "../../specs/"+fault.spec+".yaml"),
				"code.go":   strings.Replace(source, fault.old, fault.broken, 1),
			} {
				if err := os.WriteFile(filepath.Join(dir, file), []byte(content), 0o666); err != nil {
					t.Fatal(err)
				}
			}
			options := Defaults()
			options.Preemptions, options.Workers = 2, 1
			if got := summary(mustRun(t, filepath.Join(dir, "spec.yaml"), options)); !strings.HasPrefix(got, fault.want) {
				t.Errorf("got %s, want %s", got, fault.want)
			}
		})
	}
}
