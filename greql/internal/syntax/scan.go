package syntax

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Kind classifies a token.
type Kind uint8

// The kinds of token.
const (
	End Kind = iota
	Name
	Keyword
	Integer
	Double
	String
	Comment
	Operator
	Invalid
)

// A Token is a stretch of the source.
type Token struct {
	Kind       Kind
	Text       string // as written, quotes included
	Start, End int
	Open       bool // a string, quoted name or comment that is never closed
}

// keywords is sorted.
var keywords = [...]string{
	"E", "NaN", "V", "and", "as", "end", "exists", "exists!", "false", "forall", "from", "import", "in",
	"let", "list", "map", "not", "on", "or", "rec", "report", "reportBag", "reportList", "reportListN",
	"reportMap", "reportMapN", "reportSet", "reportSetN", "set", "store", "thisEdge", "thisVertex",
	"true", "tup", "undefined", "using", "where", "with", "xor",
}

// operators lists longer spellings before their prefixes.
var operators = [...]string{
	"(", ")", ",", "{", "}", "[", "]", "<>--", "--<>", "-->", "<--", "<->", ":-)", "--", "->", "<-", "<>", "<=",
	">=", "=~", ":=", "++", "..", ".", ":", ";", "?", "@", "|", "&", "^", "!", "=", "<", ">", "+", "-", "*", "/", "%",
}

// Keywords returns the reserved words in order.
func Keywords() []string { return slices.Clone(keywords[:]) }

// Next returns the first token of src at or after offset.
func Next(src string, offset int) Token {
	for offset < len(src) && isSpace(src[offset]) {
		offset++
	}
	kind, size, open := measure(src[offset:])
	return Token{Kind: kind, Text: src[offset : offset+size], Start: offset, End: offset + size, Open: open}
}

func measure(s string) (kind Kind, size int, open bool) {
	switch {
	case s == "":
		return End, 0, false
	case isLetter(s[0]):
		kind, size = measureWord(s)
		return kind, size, false
	case isDigit(s[0]):
		kind, size = measureNumber(s)
		return kind, size, false
	case s[0] == '"' || s[0] == '\'':
		size, open = measureQuoted(s)
		return String, size, open
	case s[0] == '`':
		size, open = measureQuoted(s)
		return Name, size, open
	case strings.HasPrefix(s, "//"):
		return Comment, span(s, 0, func(c byte) bool { return c != '\n' && c != '\r' }), false
	case strings.HasPrefix(s, "/*"):
		if i := strings.Index(s[2:], "*/"); i >= 0 {
			return Comment, i + 4, false
		}
		return Comment, len(s), true
	}
	for _, op := range operators {
		if strings.HasPrefix(s, op) {
			return Operator, len(op), false
		}
	}
	_, size = utf8.DecodeRuneInString(s)
	return Invalid, size, false
}

func measureWord(s string) (Kind, int) {
	n := span(s, 0, isWordPart)
	if s[:n] == "exists" && strings.HasPrefix(s[n:], "!") {
		n++
	}
	if _, reserved := slices.BinarySearch(keywords[:], s[:n]); reserved {
		return Keyword, n
	}
	return Name, n
}

// measureNumber takes in any letters that follow the digits, so that 5L is one bad number.
func measureNumber(s string) (Kind, int) {
	kind, n := Integer, span(s, 0, isDigit)
	if strings.HasPrefix(s[n:], ".") && !strings.HasPrefix(s[n:], "..") {
		kind, n = Double, span(s, n+1, isDigit)
	}
	if n < len(s) && (s[n] == 'e' || s[n] == 'E') {
		kind, n = Double, n+1
		if n < len(s) && (s[n] == '+' || s[n] == '-') {
			n++
		}
	}
	return kind, span(s, n, isWordPart)
}

func measureQuoted(s string) (size int, open bool) {
	for i := 1; i < len(s); i++ {
		switch s[i] {
		case s[0]:
			return i + 1, false
		case '\\':
			i++
		}
	}
	return len(s), true
}

// span returns the end of the run of accepted bytes that starts at i.
func span(s string, i int, accept func(byte) bool) int {
	for i < len(s) && accept(s[i]) {
		i++
	}
	return i
}

func isSpace(c byte) bool    { return c == ' ' || '\t' <= c && c <= '\r' }
func isDigit(c byte) bool    { return '0' <= c && c <= '9' }
func isLetter(c byte) bool   { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c == '$' }
func isWordPart(c byte) bool { return isLetter(c) || isDigit(c) }

// QueryEnd returns the offset of the `;` or `<==` that ends the query starting at offset, or len(src).
func QueryEnd(src string, offset int) int {
	atStart, inImport := true, false
	for {
		t := Next(src, offset)
		offset = t.End
		switch {
		case t.Kind == Comment:
		case t.Text == ";" && inImport:
			atStart, inImport = true, false
		case t.Kind == End, t.Text == ";", strings.HasPrefix(src[t.Start:], "<=="):
			return t.Start
		case atStart:
			atStart, inImport = false, t.Text == "import"
		}
	}
}

// Summary returns src on one line: without comments, and with white space collapsed.
func Summary(src string) string {
	var b strings.Builder
	last := 0
	for t := Next(src, 0); t.Kind != End; t = Next(src, t.End) {
		if t.Kind == Comment {
			continue
		}
		if t.Start > last && b.Len() > 0 {
			b.WriteByte(' ')
		}
		b.WriteString(t.Text)
		last = t.End
	}
	return b.String()
}
