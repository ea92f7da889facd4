package gretl

import (
	"errors"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// An evaluator is a query made ready for one run.
type evaluator struct {
	*Query
	x       *Execution
	program *greql.Program
	graph   *txn.Graph
}

// Eval evaluates a query on the graph as it is now. Inside a loop, it computes again only what the
// changes since the last round can have affected.
func (x *Execution) Eval(q *Query) (graph.Value, error) {
	e, err := x.evaluator(q)
	if err != nil {
		return graph.Value{}, err
	}
	return e.checked(x.rounds.Eval(x.ctx, e.program, e.graph))
}

// evalKind evaluates a query that must give a set or a map.
func (x *Execution) evalKind(q *Query, kind graph.Kind) (graph.Value, error) {
	v, err := x.Eval(q)
	if err == nil && v.Kind() != kind {
		err = x.wrongKind(q, kind, v)
	}
	return v, err
}

func (x *Execution) wrongKind(q *Query, kind graph.Kind, v graph.Value) error {
	fault := q.errorf("%s needs a %s, but this gives %s", x.current.statement.name, kind, brief(v))
	if v.IsCollection() && kind == graph.KindSet {
		fault.Hint = "use reportSet, or toSet(...)"
	}
	return fault
}

// evaluator prepares a query, once for each run. The locals are variables that each evaluation supplies.
func (x *Execution) evaluator(q *Query, locals ...string) (*evaluator, error) {
	if e := x.evaluators[q]; e != nil || q == nil {
		return e, nil
	}
	g, err := x.graph(q.alias)
	if err != nil {
		return nil, err
	}
	parsed, err := q.parse(x.options.Dialect)
	if err != nil {
		return nil, err
	}
	e := &evaluator{q, x, x.session.env.Prepare(parsed, locals...), g}
	x.evaluators[q] = e
	return e, nil
}

// evaluatorOf prepares a query that is evaluated for each value of one variable. It is checked at
// once, so that a mistake shows even where nothing matches. A nil query gives a nil evaluator.
func (x *Execution) evaluatorOf(variable string, q *Query) (*evaluator, error) {
	e, err := x.evaluator(q, variable)
	if e == nil {
		return nil, err
	}
	return e, e.program.Check(e.graph.Schema())
}

// eval evaluates the query for one value of its variable. The slice of that one value is the
// caller's, which spares an allocation for each call.
func (e *evaluator) eval(variable []graph.Value) (graph.Value, error) {
	return e.checked(e.program.Eval(e.x.ctx, e.graph, variable...))
}

// checked says which statement led to an error inside a helper.
func (e *evaluator) checked(v graph.Value, err error) (graph.Value, error) {
	if err == nil {
		return v, nil
	}
	if fault, ok := errors.AsType[*source.Error](err); ok && fault.Hint == "" && !e.holds(fault) {
		fault.Hint = "called from " + e.x.current.statement.String()
	}
	return v, err
}

// brief describes a value in a message.
func brief(v graph.Value) string {
	if !v.IsDefined() {
		return "undefined"
	}
	return "the " + v.KindName() + " " + v.Brief()
}
