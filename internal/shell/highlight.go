package shell

import (
	"strings"
	"unicode"

	"github.com/tgdb/tgdb/greql"
)

// A color is the parameter of a terminal's "select graphic rendition". These
// are among the basic eight, so they follow the terminal's own theme.
type color string

const (
	keywordColor  color = "32"
	literalColor  color = "33"
	functionColor color = "35"
	classColor    color = "36"
	commentColor  color = "2"
	commandColor  color = "1"
	headingColor  color = "1"
	promptColor   color = "1;34"
	pendingColor  color = "1;33"
)

// A palette paints text if it is true.
type palette bool

func (p palette) paint(c color, text string) string {
	if !p || c == "" || text == "" {
		return text
	}
	return "\x1b[" + string(c) + "m" + text + "\x1b[0m"
}

// highlight colours an input, finished or not, and changes nothing else in it.
func (p palette) highlight(text string) string {
	if !p {
		return text
	}
	if strings.HasPrefix(text, ".") {
		name := text[:strings.IndexFunc(text+" ", unicode.IsSpace)]
		rest := text[len(name):]
		if name == ".explain" {
			rest = p.highlight(rest)
		}
		return p.paint(commandColor, name) + rest
	}
	var out strings.Builder
	done := 0
	for _, t := range greql.Tokens(text) {
		out.WriteString(text[done:t.Start])
		out.WriteString(p.paint(colorOf(t, text), text[t.Start:t.End]))
		done = t.End
	}
	return out.String() + text[done:]
}

func colorOf(t greql.Token, text string) color {
	word := text[t.Start:t.End]
	switch t.Kind {
	case greql.TokenNumber, greql.TokenString:
		return literalColor
	case greql.TokenComment:
		return commentColor
	case greql.TokenKeyword:
		if !strings.HasSuffix(text[:t.Start], ".") {
			return keywordColor
		}
	case greql.TokenName:
		if isOperation(word) {
			return keywordColor
		}
		if unicode.IsUpper(rune(word[0])) {
			return classColor
		}
		if _, known := greql.LookupFunction(word); known && strings.IndexAny(text[t.End:], "({") == 0 {
			return functionColor
		}
	}
	return ""
}
