package tree

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
)

// Yield says what a Loop makes of the bindings that meet its conditions.
type Yield uint8

// What a loop can yield.
const (
	YieldList Yield = iota
	YieldSet
	YieldTable
	YieldMap
	YieldCount // the number of bindings
	ForAll
	Exists
	ExistsOne
)

// A Loop is a from expression or a quantifier.
type Loop struct {
	Yield      Yield
	Levels     []*Level     // outermost first
	Conditions []*Condition // in the order written
	Key        *Node        // of a map's entry
	Result     *Node        // a row, a map's value or a quantifier's body; nil counts every binding
	Titles     []*Node
	Limit      *Node // nil except in the N forms

	Distinct bool // no two bindings give the same member of the set, or key of the map
	Parallel bool // the outermost level may be shared among goroutines
}

// Last returns the index of the innermost level.
func (l *Loop) Last() int { return len(l.Levels) - 1 }

// IsDivisible reports whether the result can be put together from those for runs of outermost bindings.
// Which values a map with a limit ends with depends on the very binding at which it stops.
func (l *Loop) IsDivisible() bool { return l.Yield != YieldMap || l.Limit == nil }

// A Level binds one variable.
type Level struct {
	Var      *Var
	Range    *Node
	Accesses []*Access // the first that applies is used; if none does, the whole range is walked
}

// A Condition must be true for a binding to count.
//
// One that is tested before the last level may be reached by bindings that the written order never
// shows it. So if it fails there, it decides nothing, and all conditions are tested again at the last
// level in the written order.
type Condition struct {
	Test      *Node
	Level     int   // it is tested once this level is bound; -1 is before the first
	Hint      bool  // it only prunes: a binding is dropped if Test is false, and kept whatever else happens
	Undefined bool  // of a hint: a binding may count although Test is undefined
	Against   *Node // of a hint for forall: the part of the body that is true where Test is false
}

// String returns the condition as it is written, or follows from what is written.
func (c *Condition) String() string {
	if c.Against != nil {
		return "not (" + c.Against.Place.String() + ")"
	}
	return c.Test.Place.String()
}

// Method is a way to find the members of a range that can meet some conditions.
type Method uint8

// The methods.
const (
	Navigate   Method = iota // the vertices that the search Probes[0] finds
	Identity                 // the value Probes[0]
	ByID                     // the element whose id is Probes[0]
	Among                    // the members of the collection Probes[0]
	Leaving                  // the edges whose alpha is Probes[0]
	Entering                 // the edges whose omega is Probes[0]
	Index                    // the elements whose Attribute equals Probes[0], from the store's index
	IndexRange               // likewise, between Probes[0] and Probes[1], either of which may be nil
	Hash                     // the members whose Keys equal Probes, from a table built once
	Filtered                 // the list Probes[0], which is a part of the range
)

// An Access narrows a level to candidates, in the order of its range. Where it cannot, because a probe
// fails or has an unexpected value, it does not apply.
type Access struct {
	Method    Method
	Probes    []*Node // free of the level's variable
	Keys      []*Node // computed from the level's variable
	Attribute string
	Undefined bool // members whose key is undefined are candidates too
	Few       bool // it applies only while it finds few candidates
	Reason    []*Condition
	Implied   *Condition // one that every candidate meets, or nil
}

// Incidences returns the direction of a call such as edgesFrom{T}(v).
func (n *Node) Incidences() (d graph.Direction, ok bool) {
	switch {
	case len(n.Args) != 1:
		return 0, false
	case n.Calls("outIncidences"):
		return graph.Out, true
	case n.Calls("inIncidences"):
		return graph.In, true
	}
	return graph.Both, n.Calls("incidences")
}

// TableFacts returns the facts of the hash table of a level: those of its range and its keys.
func (l *Level) TableFacts(a *Access) Facts {
	var f Facts
	f.Add(&l.Range.Facts)
	for _, key := range a.Keys {
		f.Add(&key.Facts)
	}
	f.Free = slices.DeleteFunc(slices.Clone(f.Free), func(v *Var) bool { return v == l.Var })
	return f
}
