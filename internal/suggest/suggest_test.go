package suggest

import "testing"

func TestHint(t *testing.T) {
	schemes := []string{"gc", "hazard", "epoch"}
	for word, want := range map[string]string{
		"hazzard": `did you mean "hazard"?`,
		"EPOHC":   `did you mean "epoch"?`,
		"cg":      `did you mean "gc"?`,
		"rcu":     "use gc, hazard or epoch",
		"":        "use gc, hazard or epoch",
	} {
		if got := Hint(word, schemes); got != want {
			t.Errorf("Hint(%q) = %q, want %q", word, got, want)
		}
	}
}

func TestNearestCountsLetters(t *testing.T) {
	if got, ok := Nearest("очередь", []string{"список"}); ok {
		t.Errorf("got %q for an unrelated word", got)
	}
	if got, ok := Nearest("ｓｔｒｉｎｇ", []string{"待ち行列"}); ok {
		t.Errorf("got %q for a word with no letter in common", got)
	}
	if got, _ := Nearest("списак", []string{"очередь", "список"}); got != "список" {
		t.Errorf("got %q, want список", got)
	}
}
