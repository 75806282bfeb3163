package spec

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"gopkg.in/yaml.v3"
)

// A value is what follows a key, or one item of a list.
type value struct {
	kind  yaml.Kind
	start int     // its first character, inside any quotes
	text  string  // a scalar as YAML reads it, trimmed
	null  bool    // a scalar that YAML takes for no value
	items []value // a list, or the keys and values of a mapping by turns

	// written starts at start, and spells text with quote's escapes.
	written string
	quote   byte

	// broken means that a problem with the value has been reported.
	broken bool
}

// properties matches the anchor and the tag that may come before a value.
var properties = regexp.MustCompile(`^(?:[&!]\S*\s+){1,2}`)

func isNested(n *yaml.Node) bool { return n.Kind != yaml.ScalarNode }

func (d *document) valueOf(n *yaml.Node) value {
	if n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	v := value{kind: n.Kind, start: d.offsetOf(n)}
	if n.Style&yaml.TaggedStyle != 0 && n.Tag != "!!str" && n.Tag != "!!int" && n.Tag != "!!seq" {
		d.reportf(v.start, "the YAML tag %s means nothing in a spec; remove it", quote(n.Tag))
		v.broken = true
	}
	if n.Kind == yaml.SequenceNode || n.Kind == yaml.MappingNode && !slices.ContainsFunc(n.Content, isNested) {
		for _, item := range n.Content {
			v.items = append(v.items, d.valueOf(item))
		}
	}
	if n.Kind != yaml.ScalarNode {
		return v
	}

	v.text = strings.TrimSpace(n.Value)
	if v.null = v.text == "" || n.Style == 0 && isNull(v.text); v.null {
		return v
	}
	v.start += len(properties.FindString(d.text[v.start:]))
	switch {
	case n.Style&yaml.DoubleQuotedStyle != 0:
		v.quote, v.start = '"', v.start+1
	case n.Style&yaml.SingleQuotedStyle != 0:
		v.quote, v.start = '\'', v.start+1
	case n.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0:
		v.start = lineEnd(d.text, v.start)
	}
	v.start = skip(d.text, min(v.start, len(d.text)), whitespace)
	// The view has as many characters as YAML counted.
	v.written = d.viewText[v.start:]
	return d.checked(v, v.offset(len(v.text), false))
}

func (d *document) liftedValue(l liftedValue) value {
	v := value{kind: yaml.ScalarNode, start: l.start, text: l.text, written: l.text, null: isNull(l.text)}
	if l.glued {
		d.reportf(l.start, "YAML needs a space after the colon; add one")
		v.broken = true
	} else if i := strings.IndexFunc(l.text, unreadable); i >= 0 {
		return d.checked(value{start: l.start + i}, l.start+len(l.text))
	}
	return v
}

// checked breaks v if there is an unreadable character between it and end.
func (d *document) checked(v value, end int) value {
	if problem, found := d.checkReadable(v.start, end); found {
		d.problems = append(d.problems, problem)
		v.broken = true
	}
	return v
}

func isNull(text string) bool {
	return text == "" || text == "~" || text == "null" || text == "Null" || text == "NULL"
}

// offset finds text[i] in the source or, unless onCharacter is set, the end of
// text[:i]. YAML folds and strips white space but keeps every other character,
// so counting those leads to the same place in both.
func (v value) offset(i int, onCharacter bool) int {
	remaining := 0
	for _, c := range v.text[:i] {
		if !unicode.IsSpace(c) {
			remaining++
		}
	}
	at := 0
	for at < len(v.written) && (remaining > 0 || onCharacter) {
		size, space := v.characterAt(at)
		if !space {
			if remaining == 0 {
				break
			}
			remaining--
		}
		at += size
	}
	return v.start + min(at, len(v.written))
}

// characterAt measures one character of written, which may be an escape.
func (v value) characterAt(at int) (size int, space bool) {
	rest := v.written[at:]
	if v.quote == '\'' && strings.HasPrefix(rest, "''") {
		return 2, false
	}
	if v.quote == '"' && len(rest) > 1 && rest[0] == '\\' {
		if c, _, tail, err := strconv.UnquoteChar(rest, '"'); err == nil {
			return len(rest) - len(tail), unicode.IsSpace(c)
		}
		// The escapes that YAML has and Go has not.
		return 2, strings.IndexByte(" \t\nN_LP", rest[1]) >= 0
	}
	c, size := utf8.DecodeRuneInString(rest)
	return size, unicode.IsSpace(c)
}

// An errorAt is a problem at an offset in a value's text.
type errorAt struct {
	offset  int
	message string
}

func (e errorAt) Error() string { return e.message }

// maxWord is the most bytes that a key or a name can have, and the most that a
// message repeats.
const maxWord = 100

// quote makes the user's text safe and short enough for a message.
func quote(text string) string {
	if len(text) > maxWord {
		return fmt.Sprintf("%.40q...", text)
	}
	return strconv.Quote(text)
}
