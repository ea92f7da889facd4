package gretl

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// maxCallDepth bounds the operations that are running inside one another.
const maxCallDepth = 1000

// An Execution is one run, as its operations see it.
type Execution struct {
	ctx            context.Context
	session        *Session
	options        *Options
	tx             *txn.Tx
	source, target *txn.Graph

	verifying  bool
	assertions int    // how many were evaluated
	schemaHint string // set if the target took its schema from another graph

	evaluators map[*Query]*evaluator
	stencils   map[*template]*stencil
	rounds     *greql.Rounds // while a loop runs
	touched    marks         // scratch space of the running operation

	tracer
}

func newExecution(ctx context.Context, s *Session, tx *txn.Tx, g *txn.Graph) *Execution {
	return &Execution{
		ctx: ctx, session: s, options: &s.options, tx: tx, source: g, target: g,
		evaluators: map[*Query]*evaluator{}, stencils: map[*template]*stencil{},
		tracer: tracer{records: map[*statement]*record{}, lastReport: time.Now()},
	}
}

// Context returns the context of the run. An operation that works for long must watch it.
func (x *Execution) Context() context.Context { return x.ctx }

// Target returns the graph that operations change. In place, it is the one that queries read.
func (x *Execution) Target() *txn.Graph { return x.target }

// Class returns the class of the target that has a qualified name, or a simple name that no other
// class shares.
func (x *Execution) Class(name Name) (*graph.Class, error) {
	class, fault := findClass(x.target.Schema(), name)
	if fault == nil {
		return class, nil
	}
	if fault.Hint == "" {
		fault.Hint = x.schemaHint
	}
	return nil, fault
}

func findClass(schema *graph.Schema, name Name) (*graph.Class, *source.Error) {
	found := schema.ClassesNamed(name.Text)
	if len(found) == 1 {
		return found[0], nil
	}
	return nil, noSuchClass(name, classNames(found), schema.ClassNames())
}

// noSuchClass explains a name that fits no class, or several.
func noSuchClass(name Name, fitting, all []string) *source.Error {
	if len(fitting) > 1 {
		return name.at.errorf("%s is ambiguous: write %s", name.Text, strings.Join(fitting, " or "))
	}
	return name.at.errorf("unknown class %s", name.Text).Suggest(name.Text, all)
}

func classNames(classes []*graph.Class) []string {
	names := make([]string, len(classes))
	for i, class := range classes {
		names[i] = class.Name
	}
	return names
}

// concreteClass returns a class whose direct instances an operation is about to create.
func (x *Execution) concreteClass(name Name, kind graph.ElementKind) (*graph.Class, error) {
	class, err := x.Class(name)
	switch {
	case err != nil:
		return nil, err
	case class.Kind != kind:
		return nil, name.at.errorf("%s is no %s class", class.Name, kind)
	case class.Abstract:
		return nil, name.at.errorf("%s is abstract, so it has no instances of its own", class.Name)
	}
	return class, nil
}

// The aliases that every run has.
const (
	sourceAlias = "default"
	targetAlias = "target"
)

// graph returns the graph with an alias: a loaded source or, failing that, a graph of the store.
func (x *Execution) graph(alias Name) (*txn.Graph, error) {
	switch alias.Text {
	case "", sourceAlias:
		return x.source, nil
	case targetAlias:
		return x.target, nil
	}
	if loaded, ok := x.session.loaded[alias.Text]; ok {
		return loaded.graph, nil
	}
	g, err := x.session.storedGraph(x.tx, alias.Text)
	if errors.Is(err, txn.ErrNoGraph) {
		known := slices.Concat([]string{targetAlias}, slices.Sorted(maps.Keys(x.session.loaded)), x.tx.Graphs())
		return nil, alias.at.errorf("unknown graph #%s#", alias.Text).Suggest(alias.Text, known)
	}
	return g, err
}

// runAll runs statements in order, and sums their counts.
func (x *Execution) runAll(statements []*statement) (int, error) {
	sum := 0
	for _, s := range statements {
		n, err := x.run(s)
		if err != nil {
			return 0, err
		}
		sum += n
	}
	return sum, nil
}

func (x *Execution) run(s *statement) (int, error) {
	if x.depth >= maxCallDepth {
		return 0, s.errorf("%w: operations call one another more than %d deep", greql.ErrLimit, maxCallDepth)
	}
	x.session.archetypes.publish()
	call := x.begin(s)
	count, err := 0, x.poll()
	if err == nil {
		count, err = s.Apply(x)
	}
	if err != nil {
		err = x.placed(s, err)
	} else if s.traits&registered != 0 {
		x.tallyApplied(count)
	}
	x.end(call)
	return count, err
}

// placed gives an error the place of its statement, unless it has a better one.
func (x *Execution) placed(s *statement, err error) error {
	if cause := context.Cause(x.ctx); cause != nil && !x.stopExplained && (errors.Is(err, cause) || errors.Is(err, x.ctx.Err())) {
		x.stopExplained = true
		return x.explainStop(s, cause)
	}
	if _, ok := errors.AsType[*source.Error](err); ok {
		return err
	}
	return s.errorf("%s: %w", s.name, err)
}
