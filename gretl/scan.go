package gretl

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken    tokenKind = iota
	wordToken             // a name or keyword, bare or in backquotes
	numberToken           // digits
	stringToken           // in " or ', without escapes
	symbolToken
	openToken // a string, name or comment that is never closed
)

// A token is the stretch of a script from start up to end.
type token struct {
	kind       tokenKind
	start, end int
	text       string // with its quotes
}

var longSymbols = [...]string{"<==", "::=", ":=", "-->", "<--", "..."}

// scan returns the first token at or after offset. Queries are not scanned here: the parser
// hands their text to GReQL.
func scan(src string, offset int) token {
	offset = skipSpace(src, offset)
	kind, size := measure(src[offset:])
	return token{kind, offset, offset + size, src[offset : offset+size]}
}

func skipSpace(src string, offset int) int {
	for {
		rest := strings.TrimLeftFunc(src[offset:], unicode.IsSpace)
		offset = len(src) - len(rest)
		switch {
		case strings.HasPrefix(rest, "//"):
			offset += span(rest, func(r rune) bool { return r != '\n' && r != '\r' })
		case strings.HasPrefix(rest, "/*") && strings.Contains(rest[2:], "*/"):
			offset += strings.Index(rest[2:], "*/") + len("/**/")
		default:
			return offset
		}
	}
}

func measure(s string) (tokenKind, int) {
	first, size := utf8.DecodeRuneInString(s)
	switch {
	case s == "":
		return endToken, 0
	case isDigit(first):
		return numberToken, span(s, isDigit)
	case isWordPart(first):
		return wordToken, span(s, isWordPart)
	case first == '`':
		return measureQuoted(s, wordToken)
	case first == '"', first == '\'':
		return measureQuoted(s, stringToken)
	case strings.HasPrefix(s, "/*"):
		return openToken, len(s)
	}
	for _, symbol := range longSymbols {
		if strings.HasPrefix(s, symbol) {
			return symbolToken, len(symbol)
		}
	}
	return symbolToken, size
}

func measureQuoted(s string, kind tokenKind) (tokenKind, int) {
	if n := strings.IndexByte(s[1:], s[0]); n >= 0 {
		return kind, n + 2
	}
	return openToken, len(s)
}

// span returns the length of the accepted prefix of s.
func span(s string, accept func(rune) bool) int {
	return len(s) - len(strings.TrimLeftFunc(s, accept))
}

func isDigit(r rune) bool    { return '0' <= r && r <= '9' }
func isWordPart(r rune) bool { return r == '_' || r == '$' || isDigit(r) || unicode.IsLetter(r) }

// content returns the token without its quotes.
func (t token) content() string {
	if t.kind == stringToken || t.kind == wordToken && t.text[0] == '`' {
		return t.text[1 : len(t.text)-1]
	}
	return t.text
}

// String names the token in messages.
func (t token) String() string {
	switch t.kind {
	case endToken:
		return "the end of the script"
	case stringToken:
		return "a string"
	default:
		return strconv.Quote(t.text)
	}
}
