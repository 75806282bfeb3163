package history

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/big"
	"slices"

	"github.com/concgen/concgen/internal/structure"
)

// A ranked is a value with a place in an order: a number, or else a string.
type ranked struct {
	// was is its number in the dictionary.
	was    int
	number *big.Float
	text   string
}

// rankValues gives the values new numbers that are in their order, for a model that compares them.
func (h *History) rankValues() error {
	var values []ranked
	var uses []*int
	renumbered := map[int]int{}
	for _, op := range h.operations {
		use := &op.Op.Result
		if op.notation.Effect == structure.PutsElement {
			use = &op.Op.Value
		} else if op.notation.Result != structure.YieldsOptional || !op.Op.OK || op.isPending() {
			continue
		}
		uses = append(uses, use)
		if _, isKnown := renumbered[*use]; isKnown {
			continue
		}
		value, ok := parseRanked(*use, h.values.texts[*use])
		if !ok || len(values) > 0 && (value.number == nil) != (values[0].number == nil) {
			return h.errorAt(op.position, fmt.Errorf("%s has no place in the order of %s; record each element as its priority, with all as numbers or all as strings", h.values.label(*use), h.spec.name.WithArticle()))
		}
		values, renumbered[*use] = append(values, value), 0
	}
	slices.SortFunc(values, func(a, b ranked) int {
		if a.number != nil {
			return a.number.Cmp(b.number)
		}
		return cmp.Compare(a.text, b.text)
	})
	for _, value := range values {
		renumbered[value.was] = h.values.duplicate(value.was)
	}
	for _, use := range uses {
		*use = renumbered[*use]
	}
	return nil
}

func parseRanked(was int, text string) (value ranked, ok bool) {
	value.was = was
	if text[0] == '"' {
		return value, json.Unmarshal([]byte(text), &value.text) == nil
	}
	// Four bits hold a digit, so different numbers stay different.
	number, _, err := big.ParseFloat(text, 10, uint(64+4*len(text)), big.ToNearestEven)
	value.number = number
	return value, err == nil
}
