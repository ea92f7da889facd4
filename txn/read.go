package txn

import (
	"iter"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/index"
	"github.com/tgdb/tgdb/txn/internal/record"
)

const perRun = record.PerRun

func (g *Graph) edge(e graph.Edge) *record.Edge {
	handle := uint32(e.Normal())
	return &g.edges.Get(handle / perRun)[handle%perRun]
}

// VertexClass returns the class of a vertex, or 0 if it does not exist.
func (g *Graph) VertexClass(v graph.Vertex) graph.ClassID {
	return graph.ClassID(g.vertices.Get(uint32(v) / perRun)[v%perRun])
}

// EdgeClass returns the class of an edge, or 0 if it does not exist.
func (g *Graph) EdgeClass(e graph.Edge) graph.ClassID { return g.edge(e).Class }

// ClassID returns the class of an element, or 0 if it does not exist.
func (g *Graph) ClassID(el graph.Element) graph.ClassID {
	switch el.Kind() {
	case graph.VertexElement:
		return g.VertexClass(el.Vertex())
	case graph.EdgeElement:
		return g.EdgeClass(el.Edge())
	default:
		return g.schema.Root(graph.GraphElement).ID
	}
}

// Class returns the class of an element, or nil if it does not exist.
func (g *Graph) Class(el graph.Element) *graph.Class { return g.schema.ClassByID(g.ClassID(el)) }

// Exists reports whether the graph has the element.
func (g *Graph) Exists(el graph.Element) bool { return g.ClassID(el) != 0 }

// Ends returns where an edge starts and ends, whatever e's orientation, or zeros if it does not exist.
func (g *Graph) Ends(e graph.Edge) (alpha, omega graph.Vertex) {
	ends := &g.edge(e).Ends
	return ends[graph.Out], ends[graph.In]
}

// This returns the alpha of a normal edge, and the omega of a reversed one.
func (g *Graph) This(e graph.Edge) graph.Vertex { return g.edge(e).Ends[index.DirectionOf(e)] }

// That returns the end that This does not.
func (g *Graph) That(e graph.Edge) graph.Vertex { return g.This(-e) }

// Rank returns the Rank of e as an incidence of This(e).
func (g *Graph) Rank(e graph.Edge) uint32 { return g.edge(e).Ranks[index.DirectionOf(e)] }

// Get returns the value of an attribute. It must be the attribute as the element's own class has it,
// not that of a superclass, since their columns may differ. Lookup takes a name instead.
func (g *Graph) Get(el graph.Element, a *graph.Attribute) graph.Value {
	return g.rows[el.Kind()].Get(el.Handle()/perRun).Get(el.Handle()%perRun, a.Column, a.Default)
}

// Lookup returns the value of the attribute with that name, and whether the element has one.
func (g *Graph) Lookup(el graph.Element, attribute string) (graph.Value, bool) {
	if class := g.Class(el); class != nil {
		if a := class.Attribute(attribute); a != nil {
			return g.Get(el, a), true
		}
	}
	return graph.Value{}, false
}

// NextHandle returns the handle that the next new vertex or edge will get.
func (g *Graph) NextHandle(kind graph.ElementKind) uint32 { return g.next[kind] }

// Count returns the number of elements whose class is in the set, without reading any.
func (g *Graph) Count(classes graph.ClassSet) int {
	count := 0
	for class := range classes.All() {
		count += g.types.Count(class)
	}
	return count
}

// Members yields the vertices or the edges whose class is in the set, in graph order.
func (g *Graph) Members(kind graph.ElementKind, classes graph.ClassSet) iter.Seq[graph.Element] {
	return g.MembersBetween(kind, classes, 1, g.next[kind])
}

// MembersBetween is like Members, for the handles from first up to but not including end.
func (g *Graph) MembersBetween(kind graph.ElementKind, classes graph.ClassSet, first, end uint32) iter.Seq[graph.Element] {
	return func(yield func(graph.Element) bool) {
		ofKind := g.schema.Root(kind).Family()
		populated := make([]graph.ClassID, 0, 16)
		count := 0
		for class := range classes.All() {
			if n := g.types.Count(class); n > 0 && ofKind.Has(class) {
				populated, count = append(populated, class), count+n
			}
		}
		first, end := max(first, 1), min(end, g.next[kind])
		switch {
		case count == 0:
		case len(populated) > 1 && count > int(g.next[kind]/denseShare):
			g.scan(kind, classes, first, end, yield)
		default:
			g.types.Each(populated, first, end, func(handle uint32) bool { return yield(kind.Element(handle)) })
		}
	}
}

// Where more than one handle in denseShare is wanted, testing each beats merging several bitmaps.
const denseShare = 8

// scan finds members from the records alone.
func (g *Graph) scan(kind graph.ElementKind, classes graph.ClassSet, first, end uint32, yield func(graph.Element) bool) {
	for handle := first; handle < end; {
		stop := min(end, (handle/perRun+1)*perRun)
		if kind == graph.VertexElement {
			for run := g.vertices.Get(handle / perRun); handle < stop; handle++ {
				if classes.Has(graph.ClassID(run[handle%perRun])) && !yield(kind.Element(handle)) {
					return
				}
			}
			continue
		}
		for run := g.edges.Get(handle / perRun); handle < stop; handle++ {
			if classes.Has(run[handle%perRun].Class) && !yield(kind.Element(handle)) {
				return
			}
		}
	}
}

// recorded yields the members of a class and its subclasses, without the help of any index.
func (g *Graph) recorded(class *graph.Class) iter.Seq[graph.Element] {
	return func(yield func(graph.Element) bool) { g.scan(class.Kind, class.Family(), 1, g.next[class.Kind], yield) }
}

// Degree returns the number of v's incidences in a direction, without reading them.
func (g *Graph) Degree(v graph.Vertex, d graph.Direction) int { return g.incidences.Degree(v, d) }

// Incidences yields v's incidences in a direction, in incidence order.
func (g *Graph) Incidences(v graph.Vertex, d graph.Direction) iter.Seq[graph.Incidence] {
	return func(yield func(graph.Incidence) bool) { g.incidences.Each(v, d, yield) }
}

// IncidenceBatch returns the i-th stretch of v's Out or In incidences, and whether another follows.
// Start at 0. The batch must not be changed, and is valid until the next write.
func (g *Graph) IncidenceBatch(v graph.Vertex, d graph.Direction, i int) (batch []graph.Incidence, more bool) {
	return g.incidences.Batch(v, d, i)
}
