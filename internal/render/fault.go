package render

import (
	"context"
	"errors"
	"strings"

	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/storage"
)

// The exit codes of the commands.
const (
	ExitOK          = 0
	ExitFailed      = 1
	ExitUsage       = 2
	ExitAssertion   = 3
	ExitLocked      = 4
	ExitDamaged     = 5
	ExitInterrupted = 130
)

type exitCoder interface {
	error
	ExitCode() int
}

type hinter interface {
	error
	Hint() string
}

// ExitCode returns the exit code for an error, or for nil. An error may choose
// its own with a method ExitCode.
func ExitCode(err error) int {
	if own, ok := errors.AsType[exitCoder](err); ok {
		return own.ExitCode()
	}
	_, isAssertion := errors.AsType[*gretl.AssertionError](err)
	switch {
	case err == nil:
		return ExitOK
	case errors.Is(err, storage.ErrDamaged), errors.Is(err, storage.ErrNotAStore), errors.Is(err, storage.ErrNewerFormat):
		return ExitDamaged
	case errors.Is(err, context.Canceled):
		return ExitInterrupted
	case errors.Is(err, storage.ErrLocked):
		return ExitLocked
	case isAssertion:
		return ExitAssertion
	}
	return ExitFailed
}

// WithHint adds a way out to an error.
func WithHint(err error, hint string) error { return &hintedError{err, hint} }

type hintedError struct {
	error
	hint string
}

func (e *hintedError) Unwrap() error { return e.error }
func (e *hintedError) Hint() string  { return e.hint }

// A Fault is an error as plain data, which prints as the error does.
type Fault struct { //nolint:errname // it describes an error, and is one only to pass as such
	Message   string     `json:"message"` // without the place
	File      string     `json:"file,omitempty"`
	Line      int        `json:"line,omitempty"`
	Column    int        `json:"column,omitempty"`
	Excerpt   string     `json:"excerpt,omitempty"`
	Skipped   int        `json:"skipped,omitempty"` // characters of the line before Excerpt
	Hint      string     `json:"hint,omitempty"`    // may have several lines
	Exit      int        `json:"exit,omitempty"`
	Assertion *Assertion `json:"assertion,omitempty"`
}

// An Assertion says why an Assert failed.
type Assertion struct {
	Cause    *Fault            `json:"cause,omitempty"`
	Culprits [][]gretl.Binding `json:"culprits,omitempty"`
	More     bool              `json:"more,omitempty"`
}

func (f *Fault) Error() string {
	return (&source.Error{File: f.File, Line: f.Line, Column: f.Column, Message: f.Message}).Error()
}

// ExitCode returns the exit code of the error that f describes.
func (f *Fault) ExitCode() int { return max(f.Exit, ExitFailed) }

// Describe returns all that there is to say about an error.
func Describe(err error) *Fault {
	f := &Fault{Message: err.Error()}
	if described, ok := errors.AsType[*Fault](err); ok {
		*f = *described
		f.Message = withoutPlace(err, described, described.Message)
	} else if failed, ok := errors.AsType[*gretl.AssertionError](err); ok {
		f = placed(failed.Assert)
		f.Message = withoutPlace(err, failed, failed.Assert.Message)
		f.Assertion = &Assertion{Culprits: failed.Culprits, More: failed.More}
		if failed.Cause != nil {
			f.Assertion.Cause = placed(failed.Cause)
		}
	} else if at, ok := errors.AsType[*source.Error](err); ok {
		f = placed(at)
		f.Message = withoutPlace(err, at, at.Message)
	}
	for cause, words := range map[error]string{context.Canceled: "interrupted", context.DeadlineExceeded: "timed out"} {
		if errors.Is(err, cause) {
			f.Message = strings.ReplaceAll(f.Message, cause.Error(), words)
		}
	}
	for cause := err; cause != nil; cause = errors.Unwrap(cause) {
		if h, ok := cause.(hinter); ok { //nolint:errorlint // each layer may have a hint
			f.Hint = strings.TrimSpace(f.Hint + "\n" + h.Hint())
		}
	}
	f.Exit = ExitCode(err)
	return f
}

func placed(e *source.Error) *Fault {
	return &Fault{Message: e.Message, File: e.File, Line: e.Line, Column: e.Column, Excerpt: e.Excerpt, Skipped: e.Skipped, Hint: e.Hint}
}

// withoutPlace returns the text of outer, with that of inner shortened to its message.
func withoutPlace(outer, inner error, message string) string {
	return strings.Replace(outer.Error(), inner.Error(), message, 1)
}
