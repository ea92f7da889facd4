package plan

import (
	"slices"

	"github.com/tgdb/tgdb/greql/internal/tree"
)

// preferVarying keeps a join from becoming quadratic through an access that finds the same candidates
// in every run of the level. Such an access keeps its place only while it finds few.
func preferVarying(l level) {
	outer := l.rerunBy()
	varies := func(a *tree.Access) bool {
		return slices.ContainsFunc(a.Probes, func(probe *tree.Node) bool { return probe != nil && probe.Uses(outer) })
	}
	var first, last []*tree.Access
	for i, a := range l.Accesses {
		if varies(a) || a.Few || !slices.ContainsFunc(l.Accesses[i:], varies) {
			first = append(first, a)
			continue
		}
		if last = append(last, a); a.Method != tree.Hash {
			few := *a
			few.Few = true
			first = append(first, &few)
		}
	}
	l.Accesses = slices.Concat(first, last)
}
