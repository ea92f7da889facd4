package plan

import (
	"iter"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// A level is a level of a loop, as the rewrites that give it an access see it.
type level struct {
	*tree.Level
	program *tree.Program
	loop    *tree.Node
	index   int
}

func eachLevel(rewrite func(level)) func(*tree.Program) {
	return func(p *tree.Program) {
		eachLoop(func(n *tree.Node) {
			for i, l := range n.Loop.Levels {
				rewrite(level{l, p, n, i})
			}
		})(p)
	}
}

func (l level) isExtent() bool { return l.Range.Op == tree.OpExtent }

func (l level) isExtentOf(kind graph.ElementKind) bool { return l.isExtent() && l.Range.Kind == kind }

// rerunBy returns the innermost variable for whose every binding the level runs, or nil if it runs once.
func (l level) rerunBy() *tree.Var {
	if l.index == 0 {
		return l.loop.Innermost()
	}
	return l.loop.Loop.Levels[l.index-1].Var
}

// knows reports whether n can be computed before the level's variable is bound.
func (l level) knows(n *tree.Node) bool {
	return !n.Invokes && !slices.ContainsFunc(l.loop.Loop.Levels[l.index:], func(later *tree.Level) bool { return n.Uses(later.Var) })
}

// conditions yields those that use the level's variable, each with its test.
func (l level) conditions() iter.Seq2[*tree.Condition, *tree.Node] {
	return func(yield func(*tree.Condition, *tree.Node) bool) {
		for _, c := range l.loop.Loop.Conditions {
			if c.Test.Uses(l.Var) && !c.Test.Invokes && !yield(c, c.Test.Plain()) {
				return
			}
		}
	}
}

// A comparison is a condition between a key, which uses the level's variable, and a probe, which is
// known before it.
type comparison struct {
	*tree.Condition
	key, probe *tree.Node
}

// comparisons yields the conditions that call one of the operators with a key on the left, or one of the
// mirrored operators with a key on the right.
func (l level) comparisons(operators, mirrored []string) iter.Seq[comparison] {
	return func(yield func(comparison) bool) {
		for c, test := range l.conditions() {
			switch {
			case test.Calls(operators...) && l.knows(test.Args[1]) && !yield(comparison{c, test.Args[0], test.Args[1]}):
				return
			case test.Calls(mirrored...) && l.knows(test.Args[0]) && !yield(comparison{c, test.Args[1], test.Args[0]}):
				return
			}
		}
	}
}

func (l level) equalities() iter.Seq[comparison] {
	equals := []string{"equals"}
	return l.comparisons(equals, equals)
}

// applies reports whether n calls one of the functions with just the level's variable.
func (l level) applies(n *tree.Node, functions ...string) bool {
	return n.Plain().Calls(functions...) && isVar(n.Plain().Args[0], l.Var)
}

// maxAccesses bounds what a level tries before it walks its range.
const maxAccesses = 16

// add gives the level an access that follows from one condition.
func (l level) add(method tree.Method, reason *tree.Condition, probes ...*tree.Node) *tree.Access {
	a := &tree.Access{Method: method, Probes: probes, Reason: []*tree.Condition{reason}}
	if len(l.Accesses) < maxAccesses {
		l.Accesses = append(l.Accesses, a)
	}
	return a
}
