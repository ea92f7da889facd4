package paths

import (
	"fmt"
	"sync/atomic"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/view"
)

// MaxStates bounds the states, and the transitions, of a description with its powers written out.
const MaxStates = 100_000

// ErrTooLarge reports a description that passes MaxStates.
var ErrTooLarge = fmt.Errorf("the path description, with its powers written out, passes the limit of %d steps", MaxStates)

// An Automaton is a description compiled for one schema. It is safe for several goroutines.
type Automaton struct {
	expr   *Expr
	schema *graph.Schema

	forward  *machine
	backward *machine
	// mirror is forward with every transition turned round. The two number their
	// states alike, so a search from each end can tell where it meets the other.
	mirror *machine

	foreign atomic.Pointer[Automaton] // the same for the last other schema that was met
}

// Compile compiles a description whose class sets are of the given schema.
func Compile(schema *graph.Schema, e *Expr) (*Automaton, error) {
	return compile(schema, schema, e)
}

func compile(written, schema *graph.Schema, e *Expr) (*Automaton, error) {
	b := builder{written: written, schema: schema, edges: schema.Root(graph.EdgeElement).Family()}
	start, end := b.newState(), b.newState()
	b.link(e, start, end, false)
	if b.full() {
		return nil, ErrTooLarge
	}
	b.states[end].accepts = true
	a := &Automaton{expr: e, schema: schema}
	a.forward = (&machine{states: b.states, starts: []stateID{start}}).simplified().prepared()
	a.mirror = a.forward.transposed().prepared()
	a.backward = a.mirror.simplified().prepared()
	return a, nil
}

// in returns the automaton for a graph of the given schema. Classes of another
// schema are matched by their names.
func (a *Automaton) in(schema *graph.Schema) (*Automaton, error) {
	if schema == a.schema {
		return a, nil
	}
	if other := a.foreign.Load(); other != nil && other.schema == schema {
		return other, nil
	}
	other, err := compile(a.schema, schema, a.expr)
	a.foreign.Store(other)
	return other, err
}

// builder makes an automaton by Thompson's construction.
type builder struct {
	written, schema *graph.Schema
	edges           graph.ClassSet // every edge class
	steps           map[*Expr]*step
	states          []state
	transitions     int
}

func (b *builder) full() bool { return max(len(b.states), b.transitions) > MaxStates }

func (b *builder) newState() stateID {
	b.states = append(b.states, state{})
	return stateID(len(b.states) - 1)
}

// link makes the words of e lead from one state to another. It adds nothing
// that enters from or leaves to, so that alternatives can share both.
func (b *builder) link(e *Expr, from, to stateID, reversed bool) {
	if b.full() {
		return
	}
	switch e.op {
	case opStep:
		b.transitions++
		b.states[from].moves = append(b.states[from].moves, move{step: b.step(e), against: reversed, to: to})
	case opTest:
		b.jump(from, to, &test{view.Translate(e.types, b.written, b.schema), e.predicate, e.operand})
	case opSeq, opPower:
		b.chain(e, from, to, reversed)
	case opAlt:
		for _, part := range e.parts {
			b.link(part, from, to, reversed)
		}
	case opOptional:
		b.link(e.parts[0], from, to, reversed)
		b.jump(from, to, nil)
	case opStar, opPlus:
		first, last := b.newState(), b.newState()
		b.jump(from, first, nil)
		b.link(e.parts[0], first, last, reversed)
		b.jump(last, first, nil)
		b.jump(last, to, nil)
		if e.op == opStar {
			b.jump(from, to, nil)
		}
	case opReverse:
		b.link(e.parts[0], from, to, !reversed)
	}
}

func (b *builder) chain(e *Expr, from, to stateID, reversed bool) {
	n := max(e.count, len(e.parts))
	for i := 0; i < n && !b.full(); i++ {
		part := e.parts[0]
		if e.op == opSeq && reversed {
			part = e.parts[n-1-i]
		} else if e.op == opSeq {
			part = e.parts[i]
		}
		next := to
		if i < n-1 {
			next = b.newState()
		}
		b.link(part, from, next, reversed)
		from = next
	}
}

func (b *builder) jump(from, to stateID, t *test) {
	b.transitions++
	b.states[from].jumps = append(b.states[from].jumps, jump{t, to})
}

// step reduces an arrow with its types and roles to a class set for each direction.
func (b *builder) step(e *Expr) *step {
	if s := b.steps[e]; s != nil {
		return s
	}
	s := &step{predicate: e.predicate, edge: e.operand}
	if e.types != nil {
		s.out = view.Translate(e.types, b.written, b.schema).Intersect(b.edges)
	} else if len(e.roles) == 0 {
		s.out = b.edges
	}
	s.in = s.out
	for _, role := range e.roles {
		atFrom, atTo := b.schema.Role(role)
		s.out, s.in = s.out.Union(atTo), s.in.Union(atFrom)
	}
	out, in := b.arrowClasses(e.arrow)
	s.out, s.in = s.out.Intersect(out), s.in.Intersect(in)
	if b.steps == nil {
		b.steps = map[*Expr]*step{}
	}
	b.steps[e] = s
	return s
}

// arrowClasses returns the classes whose edges an arrow follows from their alpha, and from their omega.
func (b *builder) arrowClasses(a Arrow) (out, in graph.ClassSet) {
	switch a {
	case Out:
		return b.edges, in
	case In:
		return out, b.edges
	case Any:
		return b.edges, b.edges
	case ToPart:
		in, out = b.partEnds()
	case ToWhole:
		out, in = b.partEnds()
	}
	return out, in
}

// partEnds returns the edge classes that have a part at their From end, and at their To end.
func (b *builder) partEnds() (atFrom, atTo graph.ClassSet) {
	var from, to []graph.ClassID
	for _, c := range b.schema.Classes() {
		if c.From.Aggregation != graph.NoAggregation {
			from = append(from, c.ID)
		}
		if c.To.Aggregation != graph.NoAggregation {
			to = append(to, c.ID)
		}
	}
	return graph.NewClassSet(from...), graph.NewClassSet(to...)
}
