package plan

import (
	"slices"

	"github.com/tgdb/tgdb/greql/internal/tree"
)

// findByHash turns equalities into lookups in a table of the range, if one table can serve several runs
// of the level: for outer variables of its own loop or of an enclosing one, or for several rounds.
func findByHash(l level) {
	if l.Range.Uses(l.rerunBy()) || l.Range.Invokes {
		return
	}
	var a *tree.Access
	for c := range l.equalities() {
		if slices.ContainsFunc(c.key.Free, func(v *tree.Var) bool { return v != l.Var && !l.Range.Uses(v) }) {
			continue
		}
		if a == nil {
			a = l.add(tree.Hash, c.Condition)
		} else {
			a.Reason = append(a.Reason, c.Condition)
		}
		a.Keys, a.Probes = append(a.Keys, c.key), append(a.Probes, c.probe)
		a.Undefined = a.Undefined || c.Undefined
	}
}
