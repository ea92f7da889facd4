package plan

import "github.com/tgdb/tgdb/greql/internal/tree"

// findFiltered tests the conditions that use nothing but an inner level's variable once for each member
// of its extent, and not again in every run of the level.
func findFiltered(l level) {
	if !l.isExtent() || l.rerunBy() == nil {
		return
	}
	filter := &tree.Loop{
		Yield:  tree.YieldList,
		Levels: []*tree.Level{{Var: l.Var, Range: l.Range}},
		Result: &tree.Node{Op: tree.OpVar, Place: l.Range.Place, Var: l.Var},
	}
	var a *tree.Access
	for c := range l.conditions() {
		if c.Hint || len(c.Test.Free) > 1 {
			continue
		}
		if a == nil {
			a = l.add(tree.Filtered, c, &tree.Node{Op: tree.OpLoop, Place: l.Range.Place, Loop: filter})
		} else {
			a.Reason = append(a.Reason, c)
		}
		filter.Conditions = append(filter.Conditions, &tree.Condition{Test: c.Test})
	}
}
