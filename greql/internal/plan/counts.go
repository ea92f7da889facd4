package plan

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/builtin"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// countWithoutCollecting answers count, isEmpty and theElement without building their argument.
func countWithoutCollecting(p *tree.Program) {
	p.Walk(func(n *tree.Node) {
		var replacement *tree.Node
		switch {
		case n.Calls("count"):
			replacement = countOf(n, n.Args[0])
		case n.Calls("isEmpty"):
			replacement = emptinessOf(p, n, n.Args[0])
		case n.Calls("theElement") && isStreamed(n.Args[0]):
			n.Op = tree.OpOnly
		case n.Op == tree.OpCall && len(n.Args) == 2:
			replacement = comparedWithZero(p, n)
		}
		if replacement != nil {
			*n = *replacement
		}
	})
}

func isStreamed(n *tree.Node) bool { return n.Op == tree.OpExtent || isSearch(n) }

// isWhole reports whether n is a loop that runs to its end, and has no titles to compute.
func isWhole(n *tree.Node) bool {
	return n.Op == tree.OpLoop && n.Loop.Limit == nil && n.Loop.Yield <= tree.YieldCount && n.Loop.Yield != tree.YieldTable
}

func countOf(at, n *tree.Node) *tree.Node {
	if d, ok := n.Incidences(); ok {
		degree := builtin.Lookup([...]string{graph.Out: "outDegree", graph.In: "inDegree", graph.Both: "degree"}[d])
		return &tree.Node{Op: tree.OpCall, Place: at.Place, Func: degree, Classes: n.Classes, Args: n.Args}
	}
	switch {
	case isStreamed(n) || n.Plain().Op == tree.OpExtent:
		return &tree.Node{Op: tree.OpCount, Place: at.Place, Args: []*tree.Node{new(*n.Plain())}}
	case isWhole(n) && (n.Loop.Yield == tree.YieldList || n.Loop.Yield == tree.YieldSet && n.Loop.Distinct):
		counted := withoutRows(at, n.Loop, tree.YieldCount)
		if row := n.Loop.Result; !isPlainRow(row) {
			counted.Loop.Result = row // it is still computed, so that a mistake in it shows
		}
		return counted
	}
	return nil
}

// isPlainRow reports whether n only puts variables and constants together.
func isPlainRow(n *tree.Node) bool {
	if n.Op == tree.OpTuple || n.Op == tree.OpRecord {
		return !slices.ContainsFunc(n.Args, func(arg *tree.Node) bool { return !isPlainRow(arg) })
	}
	return n.Op == tree.OpVar || n.Op == tree.OpConst
}

func emptinessOf(p *tree.Program, at, n *tree.Node) *tree.Node {
	switch _, incidences := n.Incidences(); {
	case incidences:
		return call(p, at, "equals", countOf(at, n), constant(at, graph.Integer(0)))
	case isStreamed(n) || n.Plain().Op == tree.OpExtent:
		return &tree.Node{Op: tree.OpIsEmpty, Place: at.Place, Args: []*tree.Node{new(*n.Plain())}}
	case isWhole(n) && n.Loop.Yield != tree.YieldCount:
		return call(p, at, "not", withoutRows(at, n.Loop, tree.Exists))
	}
	return nil
}

func withoutRows(at *tree.Node, l *tree.Loop, yield tree.Yield) *tree.Node {
	return &tree.Node{Op: tree.OpLoop, Place: at.Place, Loop: &tree.Loop{Yield: yield, Levels: l.Levels, Conditions: l.Conditions}}
}

// comparedWithZero lets count(x) = 0, count(x) > 0 and their like stop at the first member.
func comparedWithZero(p *tree.Program, n *tree.Node) *tree.Node {
	count, bound := n.Args[0], n.Args[1].Value
	zero, one := bound.Equal(graph.Integer(0)), bound.Equal(graph.Integer(1))
	none := zero && n.Calls("equals", "leEqual") || one && n.Calls("leThan")
	some := zero && n.Calls("nequals", "grThan") || one && n.Calls("grEqual")
	var empty *tree.Node
	switch {
	case !none && !some:
	case count.Op == tree.OpCount && isSearch(count.Args[0]), count.Calls("count") && isWhole(count.Args[0]):
		empty = emptinessOf(p, n, count.Args[0])
	case isWhole(count) && count.Loop.Yield == tree.YieldCount:
		empty = call(p, n, "not", withoutRows(n, count.Loop, tree.Exists))
	}
	if empty == nil || none {
		return empty
	}
	return negation(p, empty)
}
