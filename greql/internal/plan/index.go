package plan

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// findByIndex asks an attribute index where a condition says x.a = y. Whether the graph has such an
// index shows when the query runs.
func findByIndex(l level) { lookUp(l, false) }

// findFewByIndex tries that ahead of a long path: a search between two known vertices costs much less
// than one for all that can be reached.
func findFewByIndex(l level) {
	for _, search := range l.searches() {
		if search.Path.Step == nil {
			lookUp(l, true)
			return
		}
	}
}

func lookUp(l level, few bool) {
	for c := range l.equalities() {
		name := l.indexable(c)
		if name == "" {
			continue
		}
		if l.holdsWholeNumbers(name) { // an index is exact for a whole probe, which saves reading the attribute
			a := l.add(tree.Index, c.Condition, c.probe)
			a.Attribute, a.Few, a.Implied = name, few, c.Condition
		}
		a := l.add(tree.Index, c.Condition, c.probe)
		a.Attribute, a.Few = name, few
	}
}

func (l level) holdsWholeNumbers(attribute string) bool {
	for id := range l.Range.Classes.All() {
		a := l.program.Schema.ClassByID(id).Attribute(attribute)
		if a == nil || a.Domain.Kind != graph.KindInteger && a.Domain.Kind != graph.KindLong {
			return false
		}
	}
	return true
}

// findByIndexRange asks an index where conditions bound x.a from below, from above or both.
func findByIndexRange(l level) {
	above, below := []string{"grThan", "grEqual"}, []string{"leThan", "leEqual"}
	ranges := map[string]*tree.Access{}
	for side, operators := range [][2][]string{{above, below}, {below, above}} {
		for c := range l.comparisons(operators[0], operators[1]) {
			switch name := l.indexable(c); {
			case name == "":
			case ranges[name] == nil:
				a := l.add(tree.IndexRange, c.Condition, nil, nil)
				a.Attribute, a.Probes[side], ranges[name] = name, c.probe, a
			case ranges[name].Probes[side] == nil:
				a := ranges[name]
				a.Probes[side], a.Reason = c.probe, append(a.Reason, c.Condition)
			}
		}
	}
}

// indexable returns the attribute that is the key of a comparison, or "". An index does not hold the
// elements whose attribute is undefined.
func (l level) indexable(c comparison) string {
	key := c.key.Plain()
	if !l.isExtent() || key.Op != tree.OpMember || !isVar(key.Args[0], l.Var) {
		return ""
	}
	if c.Undefined && !isMandatory(l.program.Schema, key.Args[0].Plain(), key.Name) {
		return ""
	}
	return key.Name
}
