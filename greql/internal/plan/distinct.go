package plan

import (
	"slices"

	"github.com/tgdb/tgdb/greql/internal/tree"
)

// markDistinct finds the loops whose rows, or keys, must all differ: each holds every variable, and no
// range has a member twice. Their sets need no hashing.
func markDistinct(n *tree.Node) {
	l, row := n.Loop, n.Loop.Result
	if l.Yield == tree.YieldMap {
		row = l.Key
	}
	l.Distinct = l.Yield <= tree.YieldMap && !slices.ContainsFunc(l.Levels, func(level *tree.Level) bool {
		return !isDuplicateFree(level.Range.Plain()) || !holds(row, level.Var)
	})
}

func isDuplicateFree(n *tree.Node) bool {
	if n.Op == tree.OpLoop {
		return n.Loop.Yield == tree.YieldSet || n.Loop.Distinct
	}
	_, incidences := n.Incidences()
	return incidences || isSearch(n) || n.Op == tree.OpExtent || n.Op == tree.OpRange || n.Op == tree.OpSet
}

// holds reports whether the value of v can be read from a fixed place in that of n.
func holds(n *tree.Node, v *tree.Var) bool {
	if n.Op == tree.OpTuple || n.Op == tree.OpRecord || n.Op == tree.OpList {
		return slices.ContainsFunc(n.Args, func(arg *tree.Node) bool { return holds(arg, v) })
	}
	return isVar(n, v)
}
