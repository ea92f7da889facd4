// Package view shows a graph as a query sees it: whole, or under `on subgraph:`.
// Queries read through a View, which can also report each read to a Recorder.
package view

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// A Recorder learns what an evaluation reads, so that it can tell which changes make the result stale.
type Recorder interface {
	// Existence is a read of whether an element exists, or of its class, which never changes.
	// It is not reported for an element that another read has just led to.
	Existence(g *txn.Graph, el graph.Element)
	// Element is a read of an element's attributes or ends.
	Element(g *txn.Graph, el graph.Element)
	// Incidences is a read of v's incidences of some edge classes, or of all if classes is nil.
	Incidences(g *txn.Graph, v graph.Vertex, d graph.Direction, classes *graph.ClassSet)
	// Extent is a read of the members of some classes, or of their number.
	Extent(g *txn.Graph, classes graph.ClassSet)
}

// A View is a graph, or the part of it that lies in a subgraph. In its methods
// nil classes mean all, and yield returns false to stop.
type View struct {
	Graph *txn.Graph
	Sub   *Subgraph // nil for the whole graph
	Reads Recorder  // may be nil
}

// On returns the part of the view that lies in s. Of another graph's subgraph that is nothing.
func (w View) On(s *Subgraph) View {
	switch {
	case s.graph.Name() != w.Graph.Name():
		s = NewBuilder(w.Graph).Subgraph()
	case w.Sub != nil:
		s = s.intersect(w.Sub)
	}
	w.Sub = s
	return w
}

// Of returns w for an element of w's graph, and else the whole of the element's own graph.
func (w View) Of(element graph.Value) View {
	if element.Home() == w.Graph.Home() {
		return w
	}
	return View{Graph: txn.Of(element), Reads: w.Reads}
}

// Has reports whether a vertex or an edge exists and is not hidden.
func (w View) Has(el graph.Element) bool {
	return (w.Sub == nil || w.Sub.Has(el)) && w.ClassID(el) != 0
}

// ClassID returns the class of an element, hidden or not, and 0 if it does not exist.
func (w View) ClassID(el graph.Element) graph.ClassID {
	if w.Reads != nil {
		w.Reads.Existence(w.Graph, el)
	}
	return w.Graph.ClassID(el)
}

// Get returns an attribute of the element's own class.
func (w View) Get(el graph.Element, a *graph.Attribute) graph.Value {
	if w.Reads != nil {
		w.Reads.Element(w.Graph, el)
	}
	return w.Graph.Get(el, a)
}

// Ends returns an edge's ends whatever its orientation, and zeros if it does not exist.
func (w View) Ends(e graph.Edge) (alpha, omega graph.Vertex) {
	if w.Reads != nil {
		w.Reads.Element(w.Graph, e.Element())
	}
	return w.Graph.Ends(e)
}

// This returns the vertex that an oriented edge is an incidence of.
func (w View) This(e graph.Edge) graph.Vertex {
	alpha, omega := w.Ends(e)
	if e > 0 {
		return alpha
	}
	return omega
}

// Found records the outcome of a search by id or label, and returns el. A search
// that found nothing could succeed after any element of the kind is created.
func (w View) Found(kind graph.ElementKind, el graph.Element) graph.Element {
	switch {
	case w.Reads == nil:
	case el == 0:
		w.extent(kind, nil)
	default:
		w.Reads.Existence(w.Graph, el)
	}
	return el
}

// extent returns those of the classes that are of a kind, and records that their members are read.
func (w View) extent(kind graph.ElementKind, classes *graph.ClassSet) graph.ClassSet {
	wanted := w.Graph.Schema().Root(kind).Family()
	if classes != nil {
		wanted = classes.Intersect(wanted)
	}
	if w.Reads != nil {
		w.Reads.Extent(w.Graph, wanted)
	}
	return wanted
}

// Members yields the vertices or the edges of the classes in graph order,
// starting at the handle first.
func (w View) Members(kind graph.ElementKind, classes *graph.ClassSet, first uint32, yield func(graph.Element) bool) {
	wanted := w.extent(kind, classes)
	if w.Sub == nil {
		w.Graph.MembersBetween(kind, wanted, first, w.Graph.NextHandle(kind))(yield)
		return
	}
	handles := w.Sub.members[kind].Iterator()
	for handles.AdvanceIfNeeded(first); handles.HasNext(); {
		if el := kind.Element(handles.Next()); wanted.Has(w.Graph.ClassID(el)) && !yield(el) {
			return
		}
	}
}

// Count returns the number of vertices or edges of the classes.
func (w View) Count(kind graph.ElementKind, classes *graph.ClassSet) int {
	if w.Sub == nil {
		return w.Graph.Count(w.extent(kind, classes))
	}
	n := 0
	w.Members(kind, classes, 1, func(graph.Element) bool { n++; return true })
	return n
}

// Translate returns the classes of one schema that have the names of the given
// classes of another. Nil stays nil.
func Translate(classes *graph.ClassSet, from, to *graph.Schema) *graph.ClassSet {
	if classes == nil || from == to {
		return classes
	}
	var ids []graph.ClassID
	for id := range classes.All() {
		if c := to.Class(from.ClassByID(id).Name); c != nil {
			ids = append(ids, c.ID)
		}
	}
	translated := graph.NewClassSet(ids...)
	return &translated
}
