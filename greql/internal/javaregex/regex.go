// Package javaregex runs regular expressions written in Java's syntax.
//
// A pattern is translated into the syntax that Go's regexp and regexp2 share.
// It runs on regexp, in linear time, unless it needs backtracking: lookaround,
// back references, atomic groups and possessive quantifiers do.
package javaregex

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/dlclark/regexp2"
)

const (
	// MaxLength is the longest pattern, in bytes.
	MaxLength = 1 << 16
	// MaxDepth is the deepest nesting of groups or of character classes.
	MaxDepth = 200
	// maxTranslation bounds the translated pattern, in which classes are spelt out.
	maxTranslation = 4 << 20
	// backtrackingTime bounds one search of the backtracking engine.
	backtrackingTime = 2 * time.Second
	// briefWork is the product of input and pattern length up to which a
	// linear search ends soon enough to ignore cancellation.
	briefWork = 1 << 16
)

// ErrTooSlow reports a backtracking search that was given up.
var ErrTooSlow = errors.New("the regular expression backtracks for more than 2 seconds")

// Use says what a pattern is compiled for.
type Use uint8

// The uses of a pattern.
const (
	Matching  Use = iota // Regex.Match
	Splitting            // Regex.Split
)

// Regex is a compiled pattern. It is safe for several goroutines.
type Regex struct {
	length       int
	linear       *regexp.Regexp
	backtracking *regexp2.Regexp // set where linear is not
}

// Compile translates and compiles a pattern.
func Compile(pattern string, use Use) (*Regex, error) {
	if len(pattern) > MaxLength {
		return nil, fmt.Errorf("the regular expression is longer than the limit of %d bytes", MaxLength)
	}
	t := translator{src: []rune(pattern), use: use}
	if err := t.translate(); err != nil {
		return nil, fmt.Errorf("bad regular expression %.80q: %w", pattern, err)
	}
	text := string(t.out)
	if use == Matching {
		text = `\A(?:` + text + `)\z`
	}
	if !t.backtracks {
		// regexp refuses large counts, and skips an empty match that follows another match.
		re, err := regexp.Compile(text)
		if err == nil && (use == Matching || !re.MatchString("")) {
			return &Regex{length: len(pattern) + t.counts, linear: re}, nil
		}
	}
	re, err := regexp2.Compile(text, regexp2.None)
	if err != nil {
		cause, _, _ := strings.Cut(strings.TrimPrefix(err.Error(), "error parsing regexp: "), " in `")
		return nil, fmt.Errorf("bad regular expression %.80q: %s", pattern, cause)
	}
	re.MatchTimeout = backtrackingTime
	return &Regex{backtracking: re}, nil
}

// Backtracks reports whether a search may need memory in proportion to its input.
func (r *Regex) Backtracks() bool { return r.linear == nil }

func (r *Regex) brief(s string) bool { return r.linear != nil && len(s)*r.length <= briefWork }

// Match reports whether all of s matches.
func (r *Regex) Match(ctx context.Context, s string) (bool, error) {
	if r.brief(s) {
		return r.linear.MatchString(s), nil
	}
	return await(ctx, func() (bool, error) {
		if r.linear != nil {
			return r.linear.MatchString(s), nil
		}
		ok, err := r.backtracking.MatchString(s)
		if err != nil {
			return false, ErrTooSlow
		}
		return ok, nil
	})
}

// Split cuts s around the matches as Java's String.split does: empty parts at
// the end are dropped, and so is one at the start that an empty match made.
// It gives up, and is not complete, once it has found limit matches.
func (r *Regex) Split(ctx context.Context, s string, limit int) (parts []string, complete bool, err error) {
	var matches [][]int
	if r.brief(s) {
		matches, err = r.findAll(ctx, s, limit)
	} else {
		matches, err = await(ctx, func() ([][]int, error) { return r.findAll(ctx, s, limit) })
	}
	if err != nil || len(matches) == limit {
		return nil, false, err
	}
	return cut(s, matches), true, nil
}

func cut(s string, matches [][]int) []string {
	parts := make([]string, 0, len(matches)+1)
	start := 0
	for _, m := range matches {
		if m[1] > 0 {
			parts = append(parts, s[start:m[0]])
			start = m[1]
		}
	}
	parts = append(parts, s[start:])
	for start > 0 && len(parts) > 0 && parts[len(parts)-1] == "" {
		parts = parts[:len(parts)-1]
	}
	return parts
}

// findAll returns the byte ranges of the first limit matches.
func (r *Regex) findAll(ctx context.Context, s string, limit int) ([][]int, error) {
	if r.linear != nil {
		return r.linear.FindAllStringIndex(s, limit), nil
	}
	offsets := make([]int, 0, len(s)+1) // of each rune, which is what regexp2 counts
	for i := range s {
		offsets = append(offsets, i)
	}
	offsets = append(offsets, len(s))
	var matches [][]int
	m, err := r.backtracking.FindRunesMatch([]rune(s))
	for ; m != nil && len(matches) < limit; m, err = r.backtracking.FindNextMatch(m) {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		matches = append(matches, []int{offsets[m.Index], offsets[m.Index+m.Length]})
	}
	if err != nil {
		return nil, ErrTooSlow
	}
	return matches, nil
}

// await returns what search returns, or sooner if ctx ends. Neither engine can
// be interrupted, so an abandoned search runs out in the background.
func await[T any](ctx context.Context, search func() (T, error)) (T, error) {
	type result struct {
		value T
		err   error
	}
	done := make(chan result, 1)
	go func() {
		var r result
		defer func() {
			if p := recover(); p != nil {
				r.err = fmt.Errorf("the regular expression failed: %v", p)
			}
			done <- r
		}()
		r.value, r.err = search()
	}()
	select {
	case r := <-done:
		return r.value, r.err
	case <-ctx.Done():
		var none T
		return none, context.Cause(ctx)
	}
}
