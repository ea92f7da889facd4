package plan

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// findByEnds takes edges from the incidences of a vertex where a condition says alpha(e) = v,
// omega(e) = v or v --e-> w.
func findByEnds(l level) {
	if !l.isExtentOf(graph.EdgeElement) {
		return
	}
	for c := range l.equalities() {
		switch {
		case l.applies(c.key, "alpha", "startVertex", "this"):
			l.add(tree.Leaving, c.Condition, c.probe)
		case l.applies(c.key, "omega", "endVertex", "that"):
			l.add(tree.Entering, c.Condition, c.probe)
		}
	}
	for c, test := range l.conditions() {
		if test.Op != tree.OpReaches {
			continue
		}
		step := test.Path.Step
		if step == nil || step.Edge == 0 || !isVar(test.Path.Hooks[step.Edge-1].Body, l.Var) {
			continue
		}
		for i, end := range test.Args {
			if atAlpha := (i == 0) == (step.Direction == graph.Out); atAlpha && l.knows(end) {
				l.add(tree.Leaving, c, end)
			} else if l.knows(end) {
				l.add(tree.Entering, c, end)
			}
		}
	}
}
