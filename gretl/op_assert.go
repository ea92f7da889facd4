package gretl

import (
	"fmt"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/source"
)

// An AssertionError is an Assert that failed. It is plain data, and outlasts the rollback.
type AssertionError struct {
	Assert   *source.Error // the statement
	Cause    *source.Error // the conjunct that was false, which may be in a helper; nil if unknown
	Culprits [][]Binding   // the first few bindings that break a forall
	More     bool          // there are further ones
}

// Error returns one line with the statement, the cause and the first culprit.
func (e *AssertionError) Error() string {
	text := e.Assert.Error()
	if e.Cause != nil {
		text += ": " + e.Cause.Error()
	}
	if len(e.Culprits) > 0 {
		var bindings []string
		for _, b := range e.Culprits[0] {
			bindings = append(bindings, b.Name+" = "+b.Text)
		}
		text += ", for " + strings.Join(bindings, ", ")
	}
	return text
}

// Unwrap returns the error at the statement.
func (e *AssertionError) Unwrap() error { return e.Assert }

type assert struct{ query *Query }

func parseAssert(p *Parser) Operation { return assert{p.Query()} }

func (op assert) Apply(x *Execution) (int, error) {
	x.assertions++
	value, err := x.Eval(op.query)
	if err != nil || value.Kind() == graph.KindBoolean && value.Bool() {
		return 0, err
	}
	failure := &AssertionError{Assert: x.current.statement.errorf("assertion failed")}
	if value.Kind() != graph.KindBoolean {
		failure.Assert.Message += fmt.Sprintf(": the condition gives %s, not true", brief(value))
	}
	// The assertion has failed whether or not the search for the reason succeeds.
	e := x.evaluators[op.query]
	if reason, err := e.program.Why(x.ctx, e.graph); err == nil && reason != nil {
		failure.Cause, failure.More = reason.At, reason.More
		for _, culprit := range reason.Culprits {
			failure.Culprits = append(failure.Culprits, describeBindings(culprit))
		}
	}
	return 0, failure
}
