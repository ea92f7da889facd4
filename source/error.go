// Package source holds the text of queries, scripts and input files, and the
// errors that point into it.
package source

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Text is a decoded query, script or file.
type Text struct {
	Name    string // the file's name, for messages
	Content string // UTF-8
	Warning string // what Decode had to guess; usually empty

	// LinesBefore is how many lines of the file come before Content, if that is only a part of it.
	LinesBefore int
}

// Error is a fault at a place in a text.
type Error struct {
	File    string
	Line    int    // from 1; 0 if the fault concerns the whole file
	Column  int    // from 1, in characters
	Excerpt string // the line, without its end; of a very long one, a part
	Skipped int    // how many characters of the line come before Excerpt
	Message string
	Hint    string // a way out, such as "did you mean Block?"
	Err     error  // the cause, if there is one
}

// Error returns one line, "file:line:column: message", less the parts of the
// place that are unknown.
func (e *Error) Error() string {
	var place []string
	if e.File != "" {
		place = append(place, e.File)
	}
	if e.Line > 0 {
		place = append(place, strconv.Itoa(e.Line), strconv.Itoa(e.Column))
	}
	if len(place) == 0 {
		return e.Message
	}
	return strings.Join(place, ":") + ": " + e.Message
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Suggest sets the hint to the candidate nearest to a misspelt name, if one is
// close, and returns e.
func (e *Error) Suggest(name string, candidates []string) *Error {
	if near := Nearest(name, candidates); near != "" {
		e.Hint = "did you mean " + near + "?"
	}
	return e
}

// excerptReach is how many bytes of a line an excerpt keeps on each side of the fault.
const excerptReach = 1000

// Errorf returns an error at a byte offset of the content. The verb %w wraps a cause.
func (t *Text) Errorf(offset int, format string, args ...any) *Error {
	offset = runeStart(t.Content, min(max(offset, 0), len(t.Content)))
	before := t.Content[:offset]
	start := strings.LastIndexByte(before, '\n') + 1
	end := len(t.Content)
	if n := strings.IndexAny(t.Content[offset:], "\r\n"); n >= 0 {
		end = offset + n
	}
	from := runeStart(t.Content, max(start, offset-excerptReach))
	from = max(from, start)
	to := max(offset, runeStart(t.Content, min(end, offset+excerptReach)))

	message := fmt.Errorf(format, args...)
	return &Error{
		File:    t.Name,
		Line:    t.LinesBefore + strings.Count(before, "\n") + 1,
		Column:  utf8.RuneCountInString(before[start:]) + 1,
		Excerpt: t.Content[from:to],
		Skipped: utf8.RuneCountInString(t.Content[start:from]),
		Message: message.Error(),
		Err:     cause(message),
	}
}

// cause returns what an error made by fmt.Errorf wraps.
func cause(err error) error {
	if several, ok := err.(interface{ Unwrap() []error }); ok {
		return errors.Join(several.Unwrap()...)
	}
	return errors.Unwrap(err)
}

// runeStart moves i back to the start of the character that it falls in.
func runeStart(s string, i int) int {
	for n := 1; n < utf8.UTFMax && i > 0 && i < len(s) && !utf8.RuneStart(s[i]); n++ {
		i--
	}
	return i
}
