package plan

import (
	"iter"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// findByStep searches from the known end of a condition `v --> w`, instead of testing every vertex.
func findByStep(l level) { navigate(l, true) }

// findByPath does the same for longer descriptions, whose search may cost much more.
func findByPath(l level) { navigate(l, false) }

func navigate(l level, single bool) {
	for c, search := range l.searches() {
		if (search.Path.Step != nil) == single {
			l.add(tree.Navigate, c, search).Implied = c
		}
	}
}

// searches yields the path conditions that have the level's variable at one end, each with the search
// from its other end.
func (l level) searches() iter.Seq2[*tree.Condition, *tree.Node] {
	return func(yield func(*tree.Condition, *tree.Node) bool) {
		for c, test := range l.conditions() {
			if test.Op != tree.OpReaches || !l.isExtentOf(graph.VertexElement) {
				continue
			}
			for start, op := range []tree.Op{tree.OpForward, tree.OpBackward} {
				search := l.program.Derive(&tree.Node{Op: op, Place: test.Place, Path: test.Path, Args: []*tree.Node{test.Args[start]}})
				if isVar(test.Args[1-start], l.Var) && l.knows(search) && !yield(c, search) {
					return
				}
			}
		}
	}
}
