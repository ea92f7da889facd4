// Package syntax turns GReQL text into a syntax tree. It knows nothing of schemas or functions.
package syntax

import "github.com/tgdb/tgdb/source"

// A Span is the place of a construct: Start and End enclose it, and errors point at At.
type Span struct{ Start, At, End int }

// Place returns the span itself, which makes every struct that embeds one an Expr.
func (s Span) Place() Span { return s }

// Expr is an expression: a pointer to one of the structs below.
type Expr interface{ Place() Span }

// A Query is a whole query or the body of a helper.
type Query struct {
	Text    *source.Text
	Span    Span
	Imports []*Ident // "p.*" or "p.C"
	Using   []*Ident
	Body    Expr
	StoreAs string
}

type (
	// A Literal holds a bool, an int64, a float64, a string, or nil for undefined.
	Literal struct {
		Span
		Value any
	}

	// An Ident is a name, or one of thisVertex and thisEdge.
	Ident struct {
		Span
		Name string
	}

	// An Extent is V{...} or E{...}.
	Extent struct {
		Span
		Edges bool
		Types []Type
	}

	// A Call applies a function, a helper or, if Operator is set, the function behind an operator.
	Call struct {
		Span
		Name     string
		Operator bool
		Types    []Type // nil without braces
		Args     []Expr
	}

	// A Member is Of.Name.
	Member struct {
		Span
		Of   Expr
		Name string
	}

	// A Conditional is If ? Then : Else.
	Conditional struct {
		Span
		If, Then, Else Expr
	}

	// A Construct builds a value from its parts. A map's keys and values alternate.
	Construct struct {
		Span
		Shape Shape
		Names []*Ident // of a record's components
		Args  []Expr
	}

	// A Let is a let expression or, if Where is set, a where expression.
	Let struct {
		Span
		Where bool
		Defs  []Definition
		Body  Expr
	}

	// An On evaluates Body seeing only Subgraph.
	On struct {
		Span
		Subgraph, Body Expr
	}

	// A Loop is a from expression or a quantifier. A quantifier's body is its only Result.
	Loop struct {
		Span
		Shape      Shape
		Decls      []Declaration
		Conditions []Expr
		Results    []Expr
		Titles     []Expr // of a table, nil where a column has none
		Limit      Expr   // nil except in the N forms
	}

	// A PathExpr is a path description with the vertices it starts and ends at; either may be nil.
	PathExpr struct {
		Span
		From, To Expr
		Path     *Path
	}
)

// Shape says what a Construct or a Loop yields.
type Shape uint8

// The shapes.
const (
	List Shape = iota
	Set
	Tuple
	Map
	Record
	Range
	Table
	ForAll
	Exists
	ExistsOne
)

// A Definition is Name := Value.
type Definition struct {
	Name  *Ident
	Value Expr
}

// A Declaration is Names : Range.
type Declaration struct {
	Names []*Ident
	Range Expr
}

// A Type is an entry of a list in braces: a class or, after an arrow, possibly a role.
type Type struct {
	Span
	Name            string
	Qualified       bool
	Excluded, Exact bool
}

// PathOp says what a Path is.
type PathOp uint8

// The parts of a path description.
const (
	Forward     PathOp = iota // --> or --Edge->
	Backward                  // <-- or <-Edge--
	Either                    // <-> or --Edge--
	ToPart                    // <>--
	ToWhole                   // --<>
	Test                      // {Types @ Predicate} on the current vertex
	Through                   // the current vertex is Element, or in it
	Sequence                  // Parts one after the other
	Alternative               // one of Parts
	Optional                  // [Parts[0]]
	Star                      // Parts[0]*
	Plus                      // Parts[0]+
	Power                     // Parts[0]^Count; backwards if Count is negative
)

// A Path is a regular path description.
type Path struct {
	Span
	Op        PathOp
	Parts     []*Path
	Types     []Type
	Predicate Expr
	Element   Expr // the edge of a step, or the vertex of Through
	Count     int
}
