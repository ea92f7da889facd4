// Package tree defines the resolved form of a query, in which every name has become a pointer.
// The resolver builds it, the planner rewrites it in place, and the compiler turns it into closures.
//
// There is no node for let or where. A definition is a Def that its uses point to, and is computed
// on first use. The planner moves work out of loops by making more of them.
package tree

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/builtin"
	"github.com/tgdb/tgdb/greql/internal/paths"
	"github.com/tgdb/tgdb/greql/internal/syntax"
	"github.com/tgdb/tgdb/source"
)

// A Program is a query with everything that it calls.
type Program struct {
	Schema  *graph.Schema
	Dialect builtin.Dialect
	Body    *Node
	Locals  []*Var    // the variables that each evaluation supplies
	Globals []*Global // those that it mentions
	Effects bool      // it calls a function that does more than compute a value
	Views   bool      // it has an `on`
	Planned bool      // the planner has rewritten it

	variables int
	walks     int
}

// NewVar returns a variable that is inner to all earlier ones.
func (p *Program) NewVar(name string) *Var {
	p.variables++
	return &Var{Name: name, Order: p.variables}
}

// A Var is bound by a loop, by a path restriction, or as a helper's parameter.
type Var struct {
	Name  string
	Order int   // of two variables in scope, the inner has the higher number
	Range *Node // what a loop variable is drawn from
}

// A Def is an expression that is computed at most once for each binding of its free variables.
type Def struct {
	Name string // empty unless the user wrote it
	Body *Node
}

// A Global is a value that the caller provides. It is constant during one evaluation.
type Global struct {
	Value   graph.Value
	Version uint64             // rises when Value is set
	Supply  func() graph.Value // if not nil, gives the value in place of Value
}

// A Helper is a function written in GReQL.
type Helper struct {
	Name      string
	Params    []*Var
	Body      *Node
	Recursive bool // every cycle of calls has a helper with this mark
}

// Op says what a Node does, and which of its fields count.
type Op uint8

// The operations.
const (
	OpConst    Op = iota // Value
	OpVar                // Var
	OpDef                // Def
	OpGlobal             // Global
	OpExtent             // the elements of Kind that are in Classes
	OpCall               // Func{Classes}(Args)
	OpInvoke             // Helper(Args)
	OpAnd                // Args[0] and Args[1]
	OpOr                 // Args[0] or Args[1]
	OpIf                 // Args[0] ? Args[1] : Args[2]
	OpMember             // Args[0].Name
	OpList               // list(Args)
	OpSet                // set(Args)
	OpTuple              // tup(Args)
	OpMap                // map(Args), keys and values in turn
	OpRecord             // rec(Names: Args)
	OpRange              // list(Args[0]..Args[1])
	OpOn                 // on Args[0]: Args[1]
	OpLoop               // Loop
	OpPath               // Path, as a value
	OpForward            // Args[0] Path
	OpBackward           // Path Args[0]
	OpReaches            // Args[0] Path Args[1]
	OpCount              // count(Args[0]) of an extent or a search, without building it
	OpIsEmpty            // isEmpty(Args[0]), likewise
	OpOnly               // theElement(Args[0]), likewise
)

// A Node is an expression. Nodes may be shared, so they form a graph without cycles.
type Node struct {
	Op    Op
	Place Place
	Args  []*Node

	Value     graph.Value
	Name      string
	Attribute *graph.Attribute // of a member, if it is the same for every element that it can be read of
	Names     graph.Names
	Kind      graph.ElementKind
	Classes   *graph.ClassSet // of a call: nil if none are written
	Var       *Var
	Def       *Def
	Global    *Global
	Func      *builtin.Func
	Helper    *Helper
	Loop      *Loop
	Path      *Path

	Facts
	walk int // the last walk that met it
}

// Plain returns the expression behind any definitions.
func (n *Node) Plain() *Node {
	for n.Op == OpDef {
		n = n.Def.Body
	}
	return n
}

// Calls reports whether n is a call of one of the named functions.
func (n *Node) Calls(names ...string) bool {
	if n.Op == OpCall {
		for _, name := range names {
			if n.Func.Name == name {
				return true
			}
		}
	}
	return false
}

// A Place is where a node is written.
type Place struct {
	Text *source.Text
	syntax.Span
}

// Errorf returns an error that points at the place.
func (p Place) Errorf(format string, args ...any) *source.Error {
	return p.Text.Errorf(p.At, format, args...)
}

// Whole is like Errorf, but points at the start of the expression and not at its operator.
func (p Place) Whole(format string, args ...any) *source.Error {
	return p.Text.Errorf(p.Start, format, args...)
}

// String returns what is written there on one line, cut to a length that suits a message.
func (p Place) String() string {
	const most = 100
	text := []rune(syntax.Summary(p.Text.Content[p.Start:min(p.End, p.Start+40*most)]))
	if len(text) > most {
		return string(text[:most-3]) + "..."
	}
	return string(text)
}

// A Path is a compiled path description. The automaton calls Hooks[i] by the number i+1.
type Path struct {
	Automaton *paths.Automaton
	Hooks     []Hook
	Step      *paths.Single // nil unless the description is one arrow
}

// A Hook is an expression inside a path description: a predicate on This, or else an operand.
type Hook struct {
	This *Var
	Body *Node
}
