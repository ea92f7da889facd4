package plan

import "github.com/tgdb/tgdb/greql/internal/tree"

// findByIdentity looks an element up where a condition says x = y or id(x) = n.
func findByIdentity(l level) {
	for c := range l.equalities() {
		switch {
		case !l.isExtent():
		case isVar(c.key, l.Var):
			l.add(tree.Identity, c.Condition, c.probe)
		case l.applies(c.key, "id"):
			l.add(tree.ByID, c.Condition, c.probe)
		}
	}
}
