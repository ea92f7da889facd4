package txn

import (
	"iter"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage"
)

// ChangeKind says what a transaction has made of an element.
type ChangeKind uint8

// The kinds of change. An element that was created and deleted again has none.
const (
	Created ChangeKind = iota
	Changed            // an attribute or an end differs
	Deleted
)

// A Change is the net effect of a transaction on one element.
type Change struct {
	Kind    ChangeKind
	Element graph.Element
}

// A ClassChange counts the changes to the direct members of a class.
type ClassChange struct {
	Class                     *graph.Class
	Created, Changed, Deleted int
}

// Before returns the graph as it was when the transaction began, for reading. It returns nil if the
// transaction made the graph.
func (g *Graph) Before() *Graph {
	if g.before == nil && !g.created {
		before := newGraph(g.tx, g.name, g.id, g.tx.original)
		before.past = true
		before.load(cacheBudget / 8)
		g.before = before
	}
	return g.before
}

func (g *Graph) isNew(el graph.Element) bool {
	return g.created || el != graph.Self && el.Handle() >= g.first[el.Kind()]
}

// Diff yields what the transaction has changed: vertices, then edges, each in graph order, and last
// the graph's own attributes.
func (g *Graph) Diff() iter.Seq[Change] {
	return func(yield func(Change) bool) {
		for kind := range graph.GraphElement + 1 {
			for handle := range g.touched[kind].EachSet() {
				if change, differs := g.compare(kind.Element(uint32(handle))); differs && !yield(change) {
					return
				}
			}
			if kind == graph.GraphElement {
				return
			}
			for el := range g.MembersBetween(kind, g.schema.Root(kind).Family(), g.first[kind], g.next[kind]) {
				if !yield(Change{Created, el}) {
					return
				}
			}
		}
	}
}

// compare tells what became of an element that existed at Begin.
func (g *Graph) compare(el graph.Element) (change Change, differs bool) {
	class := g.Class(el)
	if class == nil {
		return Change{Deleted, el}, true
	}
	before := g.Before()
	if el.Kind() == graph.EdgeElement && g.edge(el.Edge()).Ends != before.edge(el.Edge()).Ends {
		return Change{Changed, el}, true
	}
	// Columns and defaults survive a change of schema, so the present attributes fit both.
	return Change{Changed, el}, slices.ContainsFunc(class.Attributes, func(a *graph.Attribute) bool {
		return !identical(g.Get(el, a), before.Get(el, a))
	})
}

// Changes counts what Diff yields, for each class that has any, in the schema's order.
func (g *Graph) Changes() []ClassChange {
	classes := append([]*graph.Class{g.schema.Root(graph.GraphElement)}, g.schema.Classes()...)
	byID := make([]ClassChange, classes[len(classes)-1].ID+1)
	if !g.created && g.modified {
		for kind := range g.touched {
			for handle := range g.touched[kind].EachSet() {
				el := graph.ElementKind(kind).Element(uint32(handle))
				if change, differs := g.compare(el); change.Kind == Deleted {
					byID[g.Before().ClassID(el)].Deleted++
				} else if differs {
					byID[g.ClassID(el)].Changed++
				}
			}
		}
	}
	var changes []ClassChange
	for _, class := range classes {
		c := byID[class.ID]
		c.Created = g.types.Count(class.ID) + c.Deleted
		if !g.created {
			c.Created -= g.Before().types.Count(class.ID)
		}
		if c != (ClassChange{}) {
			c.Class = class
			changes = append(changes, c)
		}
	}
	return changes
}

// tally adds the graph's changes to an entry of the log.
func (g *Graph) tally(entry *storage.Commit) {
	switch {
	case g.gone && !g.created:
		for _, count := range g.Before().types.Counts {
			entry.Deleted += int64(count)
		}
	case !g.gone && g.modified:
		for _, c := range g.Changes() {
			entry.Created += int64(c.Created)
			entry.Changed += int64(c.Changed)
			entry.Deleted += int64(c.Deleted)
		}
	}
}
