// Package paths runs GReQL's regular path descriptions.
//
// A description is compiled to a nondeterministic automaton. A search walks
// pairs of a vertex and a state breadth first, each pair at most once, so it
// takes time linear in the part of the graph that it visits and needs no
// recursion. Predicates and operands are GReQL expressions, which this package
// does not know: it names them by a Hook and asks an Env for their values.
package paths

import "github.com/tgdb/tgdb/graph"

// A Hook is the caller's positive number for a predicate or an operand.
type Hook int

// NoHook stands where no predicate was written.
const NoHook Hook = 0

// Env evaluates the hooks of a description. Its methods may start further
// searches.
type Env interface {
	// Holds evaluates a predicate for thisVertex, or for thisEdge oriented as
	// the description travels it. Undefined is false.
	Holds(predicate Hook, element graph.Value) (bool, error)
	// Operand evaluates an operand. A search asks for each at most once.
	Operand(operand Hook) (graph.Value, error)
}

// An Arrow says which incidences a step follows.
type Arrow int

// The arrows.
const (
	Out     Arrow = iota // -->
	In                   // <--
	Any                  // <->
	ToPart               // <>--
	ToWhole              // --<>
)

type operator uint8

const (
	opStep operator = iota
	opTest
	opSeq
	opAlt
	opOptional
	opStar
	opPlus
	opPower
	opReverse
)

// An Expr is a path description as a tree.
type Expr struct {
	op    operator
	parts []*Expr
	count int // of opPower

	arrow     Arrow
	types     *graph.ClassSet
	roles     []string
	predicate Hook
	operand   Hook
}

// Step follows an edge that has one of the types or, at its far end, one of the
// roles, and for which the predicate holds. With neither, any class will do.
func Step(a Arrow, types *graph.ClassSet, roles []string, predicate Hook) *Expr {
	return &Expr{op: opStep, arrow: a, types: types, roles: roles, predicate: predicate}
}

// Along follows the one edge that an operand yields.
func Along(a Arrow, edge Hook) *Expr { return &Expr{op: opStep, arrow: a, operand: edge} }

// Test stays at a vertex that has one of the types (any, if nil) and for which the predicate holds.
func Test(types *graph.ClassSet, predicate Hook) *Expr {
	return &Expr{op: opTest, types: types, predicate: predicate}
}

// Via stays at a vertex that is the operand or a member of it.
func Via(operand Hook) *Expr { return &Expr{op: opTest, operand: operand} }

// Seq matches the parts, of which there is at least one, in turn.
func Seq(parts ...*Expr) *Expr { return &Expr{op: opSeq, parts: parts} }

// Alt matches any of the parts.
func Alt(parts ...*Expr) *Expr { return &Expr{op: opAlt, parts: parts} }

// Optional is [p].
func Optional(p *Expr) *Expr { return &Expr{op: opOptional, parts: []*Expr{p}} }

// Star is p*.
func Star(p *Expr) *Expr { return &Expr{op: opStar, parts: []*Expr{p}} }

// Plus is p+.
func Plus(p *Expr) *Expr { return &Expr{op: opPlus, parts: []*Expr{p}} }

// Power is p^n, for n of at least 1.
func Power(p *Expr, n int) *Expr { return &Expr{op: opPower, parts: []*Expr{p}, count: n} }

// Reverse is p^-1. Its predicates see each edge as the reversed walk travels it.
func Reverse(p *Expr) *Expr { return &Expr{op: opReverse, parts: []*Expr{p}} }

// A Description is a compiled path description with the means to evaluate its hooks.
type Description struct {
	Automaton *Automaton
	Env       Env // may be nil if there are no hooks
}

// Value returns the description as a GReQL value.
func (d Description) Value() graph.Value { return graph.Wrap(&describer{d}) }

// DescriptionOf returns the description that v holds, if it is one.
func DescriptionOf(v graph.Value) (Description, bool) {
	if d, ok := v.Object().(*describer); ok {
		return d.Description, true
	}
	return Description{}, false
}

type describer struct{ Description }

func (d *describer) KindName() string   { return "PathDescription" }
func (d *describer) String() string     { return "path description" }
func (d *describer) Plain() graph.Value { return graph.String(d.String()) }

// Equal does not look at the Env, so that the answer is the same however often
// the expression that wrote the description is evaluated.
func (d *describer) Equal(other graph.Object) bool {
	o, ok := other.(*describer)
	return ok && o.Automaton.expr == d.Automaton.expr
}
