package annotation

import (
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/suggest"
)

// Parse reads a comment that starts with Prefix.
func Parse(comment string) (Directive, error) {
	word, arguments := cutWord(withoutRemark(strings.TrimPrefix(comment, Prefix)))
	r, ok := ruleFor(Verb(word))
	if !ok {
		return Directive{}, fmt.Errorf("unknown directive %q; %s", word, suggest.Hint(word, verbs()))
	}
	d := Directive{Verb: r.verb}
	if err := r.arguments(&d, arguments); err != nil {
		return Directive{}, fmt.Errorf("malformed concgen:%s: %w", r.verb, err)
	}
	return d, nil
}

// withoutRemark drops a comment that follows the directive on its line.
func withoutRemark(text string) string {
	text, _, _ = strings.Cut(text, " //")
	text, _, _ = strings.Cut(text, "\t//")
	return text
}

func cutWord(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	if end := strings.IndexAny(text, " \t"); end >= 0 {
		return text[:end], strings.TrimSpace(text[end:])
	}
	return text, ""
}

// An option is one NAME=VALUE that a directive accepts.
type option struct {
	name string
	set  func(value string) error
}

func parseOptions(text string, options ...option) error {
	var names, seen []string
	for _, o := range options {
		names = append(names, o.name)
	}
	for field := range strings.FieldsSeq(text) {
		name, value, _ := strings.Cut(field, "=")
		i := slices.Index(names, name)
		switch {
		case i < 0:
			return fmt.Errorf("unknown option %q; %s", name, suggest.Hint(name, names))
		case slices.Contains(seen, name):
			return fmt.Errorf("option %q is given twice; keep one", name)
		case value == "":
			return fmt.Errorf("option %q has no value; write %s=VALUE", name, name)
		}
		seen = append(seen, name)
		if err := options[i].set(value); err != nil {
			return err
		}
	}
	return nil
}

func wordOption[Word ~string](name string, into *Word, allowed []Word) option {
	return option{name, func(value string) error {
		if !slices.Contains(allowed, Word(value)) {
			return fmt.Errorf("unknown %s %q; %s", name, value, suggest.Hint(value, contract.Strings(allowed)))
		}
		*into = Word(value)
		return nil
	}}
}

func countOption(name string, into *int) option {
	return option{name, func(value string) (err error) {
		if *into, err = strconv.Atoi(value); err != nil || *into < 1 {
			return fmt.Errorf("%s is %q; give a whole number above 0", name, value)
		}
		return nil
	}}
}

func parseType(d *Directive, text string) error {
	kind, rest := cutWord(text)
	if err := wordOption("structure", &d.Structure, structure.Names(nil)).set(kind); err != nil {
		return err
	}
	d.Reclamation, d.Producers, d.Consumers = contract.GC, contract.Multi, contract.Multi
	err := parseOptions(rest,
		wordOption("progress", &d.Progress, contract.ProgressLevels),
		wordOption("reclamation", &d.Reclamation, contract.Schemes),
		wordOption("fairness", &d.Fairness, contract.FairnessLevels),
		wordOption("producers", &d.Producers, contract.Roles),
		wordOption("consumers", &d.Consumers, contract.Roles),
		zeroOption(d))
	if err == nil && d.Fairness != "" && !d.Structure.Description().Takes("fairness") {
		return fmt.Errorf("fairness does not apply to %s; remove it", d.Structure.WithArticle())
	}
	if err == nil && d.Progress == "" {
		return errors.New("the progress guarantee is missing; add one, such as progress=lock-free")
	}
	return err
}

func zeroOption(d *Directive) option {
	return option{"zero", func(value string) error {
		if !d.Structure.Description().MayBeZero {
			return fmt.Errorf("zero does not apply to %s; remove it, since it is only for a %s",
				d.Structure.WithArticle(), suggest.Or(contract.Strings(structure.Names(func(d *structure.Description) bool { return d.MayBeZero }))))
		}
		if value != "ready" {
			return fmt.Errorf("zero is %q; write zero=ready, or remove it", value)
		}
		d.ZeroReady = true
		return nil
	}}
}

func parseHandle(d *Directive, text string) error {
	if !token.IsIdentifier(text) {
		return errors.New("it needs the name of one type, as in //concgen:handle JobQueue")
	}
	d.Name = text
	return nil
}

func parseGuard(d *Directive, text string) error {
	if !token.IsIdentifier(text) {
		return errors.New("it needs the name of one mutex, as in //concgen:guardedby mu")
	}
	d.Name = text
	return nil
}

func parseOp(d *Directive, text string) error {
	name, rest := cutWord(text)
	if !isWord(name) {
		return errors.New("the operation is missing; name it, as in //concgen:op push")
	}
	d.Name = name
	return parseOptions(rest,
		wordOption("progress", &d.Progress, contract.ProgressLevels),
		countOption("steps", &d.Steps),
		option{"overtakes", func(value string) error {
			if d.Overtakes = value == "all"; !d.Overtakes {
				return fmt.Errorf("overtakes is %q; write overtakes=all", value)
			}
			return nil
		}},
		option{"unfixed", func(value string) error {
			for outcome := range strings.SplitSeq(value, ",") {
				d.Unfixed = append(d.Unfixed, structure.Outcome(outcome))
			}
			return nil
		}})
}

// isWord reports whether text could name an operation or an outcome.
func isWord(text string) bool {
	return token.IsIdentifier(strings.ReplaceAll(text, "-", "_"))
}

func parsePoint(d *Directive, text string) error {
	outcome, rest := cutWord(text)
	if !isWord(outcome) {
		return fmt.Errorf("the outcome is missing; name it, as in %s%s ok", Prefix, d.Verb)
	}
	d.Outcome = structure.Outcome(outcome)
	for rest != "" {
		var word string
		word, rest = cutWord(rest)
		helped, isFor := strings.CutPrefix(word, "for=")
		unqualified := d.Verb == LP && !d.Tentative && d.Token == ""
		switch {
		case word == "if":
			d.Condition = rest
			return checkExpression("condition", &d.Condition)
		case word == "tentative" && unqualified:
			d.Tentative = true
		case isFor && unqualified:
			d.Token = helped
			if err := checkExpression("value after for=", &d.Token); err != nil {
				return err
			}
		case d.Verb == LP:
			return fmt.Errorf("unexpected %q; the form is OUTCOME [tentative | for=VALUE] [if CONDITION]", word)
		default:
			return fmt.Errorf("unexpected %q; the form is OUTCOME [if CONDITION]", word)
		}
	}
	return nil
}

func parseAnnounce(d *Directive, text string) error {
	d.Token = text
	return checkExpression("announced value", &d.Token)
}

// checkExpression also drops a comment from the end, where it would swallow the code around it.
func checkExpression(what string, text *string) error {
	if *text == "" {
		return fmt.Errorf("the %s is missing; write a Go expression", what)
	}
	fset := token.NewFileSet()
	expression, err := parser.ParseExprFrom(fset, "", *text, 0)
	if err != nil {
		return fmt.Errorf("the %s %q does not parse; write one Go expression", what, *text)
	}
	*text = (*text)[fset.Position(expression.Pos()).Offset:fset.Position(expression.End()).Offset]
	return nil
}

func parseTagged(d *Directive, text string) error {
	if err := parseOptions(text, countOption("bits", &d.Number)); err != nil {
		return err
	}
	if d.Number == 0 || d.Number > 63 {
		return errors.New("it needs the width of the tag, from 1 to 63, as in bits=32")
	}
	return nil
}

func parseShrink(d *Directive, text string) (err error) {
	if d.Number, err = strconv.Atoi(text); err != nil || d.Number < 0 {
		return errors.New("it needs one whole number, as in //concgen:shrink 2")
	}
	return nil
}

func parseReason(_ *Directive, text string) error {
	if text == "" {
		return errors.New("the reason is missing; say what ends the loop, as in //concgen:bounded by the number of slots")
	}
	return nil
}

func parseNothing(_ *Directive, text string) error {
	if text != "" {
		return fmt.Errorf("unexpected %q; it takes no arguments", text)
	}
	return nil
}
