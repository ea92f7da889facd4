package plan

import "github.com/tgdb/tgdb/greql/internal/tree"

// findAmong takes elements from the collection c where a condition says contains(c, x) or isIn(x, c).
func findAmong(l level) {
	for c := range l.comparisons([]string{"isIn"}, []string{"contains"}) {
		if l.isExtent() && isVar(c.key, l.Var) {
			l.add(tree.Among, c.Condition, c.probe).Implied = c.Condition
		}
	}
}
