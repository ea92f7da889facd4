// Package tgvalue reads and writes values as the TG file format spells them,
// which is also how schemas state the defaults of attributes.
package tgvalue

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Error is a fault in scanned text.
type Error struct {
	Offset  int // in bytes
	Message string
}

func (e *Error) Error() string { return e.Message }

// Scanner cuts TG text into tokens: words, strings and punctuation marks.
// The zero Scanner is at the end of an empty text.
type Scanner struct {
	text       string
	start, end int // of the current token
}

// Reset moves to the first token of a text.
func (s *Scanner) Reset(text string) {
	*s = Scanner{text: text}
	s.Next()
}

// Token returns the current token as it is written, or "" at the end.
func (s *Scanner) Token() string { return s.text[s.start:s.end] }

// Offset returns where the current token starts.
func (s *Scanner) Offset() int { return s.start }

// Next moves to the next token, passing over white space and comments.
func (s *Scanner) Next() {
	text, i := s.text, s.end
	for i < len(text) && (text[i] <= ' ' || startsComment(text[i:])) {
		if text[i] <= ' ' {
			i++
		} else if n := strings.IndexAny(text[i:], "\r\n"); n >= 0 {
			i += n
		} else {
			i = len(text)
		}
	}
	s.start, s.end = i, i+tokenLength(text[i:])
}

func startsComment(text string) bool { return strings.HasPrefix(text, "//") }

func endsWord(c byte) bool {
	switch c {
	case '"', ';', '<', '>', '(', ')', '{', '}', '[', ']', ':', ',', '=':
		return true
	}
	return c <= ' '
}

// tokenLength lets a string that is not closed run to the end of its line.
func tokenLength(text string) int {
	if text == "" {
		return 0
	}
	n := 1
	switch {
	case text[0] == '"':
		for ; n < len(text) && text[n] != '\n' && text[n] != '\r'; n++ {
			if text[n] == '"' {
				return n + 1
			}
			if text[n] == '\\' && n+1 < len(text) && text[n+1] >= ' ' {
				n++
			}
		}
	case !endsWord(text[0]):
		for n < len(text) && !endsWord(text[n]) && !startsComment(text[n:]) {
			n++
		}
	}
	return n
}

// Accept passes the current token if it is the given one.
func (s *Scanner) Accept(token string) bool {
	if s.Token() != token {
		return false
	}
	s.Next()
	return true
}

// Unexpected returns the error for finding the current token in place of what is wanted.
func (s *Scanner) Unexpected(wanted string) error {
	found := s.Token()
	switch {
	case found == "":
		found = "nothing more"
	case len(found) > 40:
		found = strings.ToValidUTF8(found[:40], "") + "..."
	case endsWord(found[0]) && found[0] != '"':
		found = strconv.Quote(found)
	}
	return &Error{s.start, fmt.Sprintf("expected %s, found %s", wanted, found)}
}

// Name reads a word or, for a name that is no word, a string. What it is
// wanted as goes into the error.
func (s *Scanner) Name(wanted string) (string, error) {
	token := s.Token()
	if strings.HasPrefix(token, `"`) {
		return s.Quoted()
	}
	if token == "" || endsWord(token[0]) {
		return "", s.Unexpected(wanted)
	}
	s.Next()
	return token, nil
}

// Quoted reads a string. The result shares no memory with the text.
func (s *Scanner) Quoted() (string, error) {
	token := s.Token()
	if !strings.HasPrefix(token, `"`) {
		return "", s.Unexpected("a string")
	}
	var text strings.Builder
	text.Grow(len(token))
	for i := 1; ; {
		n := strings.IndexAny(token[i:], `"\`)
		if n < 0 {
			return "", &Error{s.start, "this string is not closed on its line"}
		}
		text.WriteString(token[i : i+n])
		if i += n; token[i] == '"' {
			s.Next()
			return text.String(), nil
		}
		r, length := unescape(token[i:])
		if length == 0 {
			return "", &Error{s.start + i, `unknown escape; TG has \" \\ \n \r \t and \uXXXX`}
		}
		text.WriteRune(r)
		i += length
	}
}

// unescape reads the escape that text starts with. Its length is 0 if it is none.
func unescape(text string) (r rune, length int) {
	if len(text) > 1 {
		if i := strings.IndexByte(escapeLetters, text[1]); i >= 0 {
			return rune(escaped[i]), 2
		}
	}
	r, ok := codeUnit(text)
	if !ok {
		return 0, 0
	}
	low, _ := codeUnit(text[6:])
	if pair := utf16.DecodeRune(r, low); pair != utf8.RuneError {
		return pair, 12
	}
	return r, 6
}

// The characters that have an escape of their own, and its letters.
const escaped, escapeLetters = "\"\\\n\r\t", `"\nrt`

func codeUnit(text string) (rune, bool) {
	if len(text) < 6 || text[:2] != `\u` {
		return 0, false
	}
	unit, err := strconv.ParseUint(text[2:6], 16, 16)
	return rune(unit), err == nil
}
