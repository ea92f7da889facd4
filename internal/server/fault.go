package server

import (
	"context"
	"errors"
	"fmt"

	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/internal/server/wire"
)

// A refusalError is the server's own reason not to do what was asked.
type refusalError struct {
	code          wire.Code
	message, hint string
}

func refuse(code wire.Code, format string, args ...any) *refusalError {
	return &refusalError{code: code, message: fmt.Sprintf(format, args...)}
}

func (e *refusalError) hinting(format string, args ...any) *refusalError {
	e.hint = fmt.Sprintf(format, args...)
	return e
}

func (e *refusalError) Error() string { return e.message }
func (e *refusalError) Hint() string  { return e.hint }

// A tracedError is the failure of a script, with the steps up to it.
type tracedError struct {
	error
	steps []gretl.Step
}

func (e *tracedError) Unwrap() error { return e.error }

// describe turns an error into the answer for it.
func (c *call) describe(err error) *wire.Error {
	// Work that the server has cancelled fails for the server's reason.
	if cause, ok := errors.AsType[*refusalError](context.Cause(c.ctx)); ok && (errors.Is(err, context.Canceled) || errors.Is(err, cause)) {
		err = cause
	}
	if errors.Is(err, context.DeadlineExceeded) && c.timeLimit == c.config.Time {
		err = render.WithHint(err, fmt.Sprintf("the server's --timeout is %v", c.timeLimit))
	}
	answer := &wire.Error{Fault: *render.Describe(err), Code: wire.CodeOf(err)}
	if refusal, ok := errors.AsType[*refusalError](err); ok {
		answer.Code = refusal.code
	}
	if traced, ok := errors.AsType[*tracedError](err); ok {
		answer.Steps = traced.steps
	}
	return answer
}
