package watch

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// hubDegree is the degree above which a reader of incidences is woken only for the classes that it read.
const hubDegree = 64

// builtInClasses is the number of class ids that no defined class has: 0, and those of the three roots.
const builtInClasses = 4

// lists holds the readers of each part of the graph.
type lists struct {
	vertices []vertexLists
	edges    []List
	self     List   // of the graph's own attributes
	classes  []List // of each class's members
	hubs     map[hubKey]*List
	isHub    bitset.BitSet // the vertices that have a key in hubs
}

type vertexLists struct {
	own   List
	sides [2]List // by direction
}

// A hubKey packs a vertex, a side and an edge class, since a map is quickest with a number as its key.
type hubKey uint64

func hubKeyOf(v graph.Vertex, side graph.Direction, class graph.ClassID) hubKey {
	return hubKey(v)<<32 | hubKey(class)<<1 | hubKey(side)
}

// fit makes room for the elements of g, and returns how many there have been.
func (l *lists) fit(g *txn.Graph) int64 {
	l.vertices = extended(l.vertices, int(g.NextHandle(graph.VertexElement)))
	l.edges = extended(l.edges, int(g.NextHandle(graph.EdgeElement)))
	l.classes = extended(l.classes, len(g.Schema().Classes())+builtInClasses)
	return int64(g.NextHandle(graph.VertexElement)) + int64(g.NextHandle(graph.EdgeElement))
}

func extended[T any](s []T, length int) []T {
	if length <= len(s) {
		return s
	}
	longer := make([]T, length+length/2)
	copy(longer, s)
	return longer
}

func (l *lists) of(el graph.Element) *List {
	switch el.Kind() {
	case graph.VertexElement:
		return &l.vertices[el.Handle()].own
	case graph.EdgeElement:
		return &l.edges[el.Handle()]
	default:
		return &l.self
	}
}

func (w *Watcher) wakeFor(e txn.Event) {
	switch e.Kind {
	case txn.OutChanged, txn.InChanged:
		v, side := e.Element.Vertex(), graph.Direction(e.Kind-txn.OutChanged)
		w.Wake(&w.vertices[v].sides[side])
		if w.isHub.Test(uint(v)) {
			if l := w.hubs[hubKeyOf(v, side, e.Class)]; l != nil {
				w.Wake(l)
			}
		}
		return
	case txn.Added, txn.Removed:
		w.Wake(&w.classes[e.Class])
	case txn.Updated:
	}
	w.Wake(w.of(e.Element))
}

// follows reports whether g is the watched graph. Any change to another one ends the watch.
func (w *Watcher) follows(g *txn.Graph) bool {
	if g != w.graph {
		w.refuseAsAide()
		w.foreign[g] = g.Version()
	}
	return g == w.graph
}

// NoteElement records a read of an element of the watched graph.
func (w *Watcher) NoteElement(el graph.Element) { w.Note(w.of(el)) }

// NoteIncidences records a read of incidences of the watched graph, on one side of a vertex that has
// about that many there.
func (w *Watcher) NoteIncidences(v graph.Vertex, side graph.Direction, classes *graph.ClassSet, degree int) {
	if degree <= hubDegree || classes == nil {
		w.Note(&w.vertices[v].sides[side])
		return
	}
	for class := range classes.All() {
		key := hubKeyOf(v, side, class)
		if w.hubs[key] == nil {
			w.refuseAsAide()
			w.hubs[key] = new(List)
			w.isHub.Set(uint(v))
		}
		w.Note(w.hubs[key])
	}
}

// Existence implements view.Recorder.
func (w *Watcher) Existence(g *txn.Graph, el graph.Element) { w.Element(g, el) }

// Element implements view.Recorder.
func (w *Watcher) Element(g *txn.Graph, el graph.Element) {
	if w.follows(g) {
		w.NoteElement(el)
	}
}

// Incidences implements view.Recorder.
func (w *Watcher) Incidences(g *txn.Graph, v graph.Vertex, d graph.Direction, classes *graph.ClassSet) {
	if !w.follows(g) {
		return
	}
	for _, side := range [...]graph.Direction{graph.Out, graph.In} {
		switch {
		case d != side && d != graph.Both:
		case classes == nil:
			w.NoteIncidences(v, side, nil, 0)
		default:
			w.NoteIncidences(v, side, classes, g.Degree(v, side))
		}
	}
}

// Extent implements view.Recorder.
func (w *Watcher) Extent(g *txn.Graph, classes graph.ClassSet) {
	if w.follows(g) {
		for class := range classes.All() {
			w.Note(&w.classes[class])
		}
	}
}
