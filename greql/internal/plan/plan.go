// Package plan rewrites a resolved tree so that it costs less to evaluate.
//
// A plan is the ordered list in Rewrite, one file to a rewrite. Each is sound on its own: if the query
// as written gives a result, the rewritten one gives the same, in the same order. A rewrite may avoid
// an error, and never adds one. docs/planner.md has examples.
package plan

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/builtin"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// Rewrite plans a program in place. One with effects is left as it is written.
func Rewrite(p *tree.Program) {
	if p.Effects {
		return
	}
	for _, rewrite := range []func(*tree.Program){
		inlineHelpers,
		substituteDefinitions,
		foldConstants,
		fixColumns,
		eachLoop(markDistinct),
		countWithoutCollecting,
		eachLoop(splitConjunctions),
		hintFromQuantifiers,
		eachLoop(testEarly),
		// A level tries its accesses in the order in which they are added here.
		eachLevel(findByIdentity),
		eachLevel(findByEnds),
		eachLevel(findByStep),
		eachLevel(findFewByIndex),
		eachLevel(findByPath),
		eachLevel(findByIndex),
		eachLevel(findAmong),
		eachLevel(findByHash),
		eachLevel(findByIndexRange),
		eachLevel(preferVarying),
		eachLevel(findFiltered),
		hoistInvariants,
		eachLoop(shareAmongCores),
	} {
		rewrite(p)
		p.Analyze()
	}
	p.Planned = true
}

func eachLoop(rewrite func(*tree.Node)) func(*tree.Program) {
	return func(p *tree.Program) {
		p.Walk(func(n *tree.Node) {
			if n.Op == tree.OpLoop {
				rewrite(n)
			}
		})
	}
}

// call returns a call of a built-in function that stands where n is written.
func call(p *tree.Program, n *tree.Node, name string, args ...*tree.Node) *tree.Node {
	return p.Derive(&tree.Node{Op: tree.OpCall, Place: n.Place, Func: builtin.Lookup(name), Args: args})
}

func constant(n *tree.Node, v graph.Value) *tree.Node {
	return &tree.Node{Op: tree.OpConst, Place: n.Place, Value: v}
}

// isVar reports whether n is just the variable v.
func isVar(n *tree.Node, v *tree.Var) bool { return n.Plain().Op == tree.OpVar && n.Plain().Var == v }

func isSearch(n *tree.Node) bool { return n.Op == tree.OpForward || n.Op == tree.OpBackward }

// operands returns the operands of a chain of and, or of or, from left to right.
func operands(chain []*tree.Node, n *tree.Node, op tree.Op) []*tree.Node {
	if n.Op != op {
		return append(chain, n)
	}
	return operands(operands(chain, n.Args[0], op), n.Args[1], op)
}
