// Package graph is the vocabulary of tgdb: schemas, element handles and values. It does no I/O.
package graph

// Vertex is a handle on a vertex of one graph. Handles start at 1, ascend in graph order and are
// never reused; 0 is no vertex. A handle is also the id that users see, except in a graph that was
// imported with ids of its own.
type Vertex uint32

// Edge is a handle on an edge, numbered like a Vertex, with an orientation: the normal edge +n is
// the incidence at its alpha, the reversed edge -n the one at its omega.
type Edge int32

// Normal returns the edge in its own direction.
func (e Edge) Normal() Edge { return max(e, -e) }

// ElementKind tells the three things apart that have a class and attributes.
type ElementKind uint8

// The kinds of element.
const (
	VertexElement ElementKind = iota
	EdgeElement
	GraphElement
)

// String returns "vertex", "edge" or "graph".
func (k ElementKind) String() string { return [...]string{"vertex", "edge", "graph"}[k] }

// Element is a handle on a vertex, on an edge without its orientation, or on the graph itself.
// Elements of one kind compare in graph order, and 0 is no element.
type Element uint64

// Self is the graph as the owner of its own attributes.
const Self = Element(GraphElement)<<32 | 1

// Element returns the element of this kind that has the given handle.
func (k ElementKind) Element(handle uint32) Element { return Element(k)<<32 | Element(handle) }

// Element returns v as an Element.
func (v Vertex) Element() Element { return Element(v) }

// Element returns e as an Element, dropping its orientation.
func (e Edge) Element() Element { return EdgeElement.Element(uint32(e.Normal())) }

// Kind tells what the element is.
func (e Element) Kind() ElementKind { return ElementKind(e >> 32) }

// Handle returns the element's number among those of its kind.
func (e Element) Handle() uint32 { return uint32(e) }

// Vertex returns the element as a vertex, which it must be.
func (e Element) Vertex() Vertex { return Vertex(e) }

// Edge returns the element as a normal edge, which it must be.
func (e Element) Edge() Edge { return Edge(e) }

// Direction selects incidences at a vertex.
type Direction uint8

// The directions. Out selects normal edges, In reversed ones.
const (
	Out Direction = iota
	In
	Both
)

// Incidence is one end of an edge, as seen from the vertex at that end.
type Incidence struct {
	Edge  Edge    // normal if it leaves the vertex, reversed if it enters
	That  Vertex  // the far end
	Class ClassID // of the edge
	Rank  uint32  // ascends in the vertex's incidence order, with gaps
}

// Reader is what a value needs from the graph that its element belongs to.
type Reader interface {
	// ID returns the id that users know the element by.
	ID(Element) int64
	// Class returns the element's class, or nil if it does not exist.
	Class(Element) *Class
}

// Home ties element values to their graph, so that values from several graphs can mix. Each graph
// has one, and is told from others by its address.
type Home struct{ Reader Reader }

// Vertex returns v as a value, or undefined for 0.
func (h *Home) Vertex(v Vertex) Value {
	if v == 0 {
		return Value{}
	}
	return pointerValue(KindVertex, uint64(v), h)
}

// Edge returns e as a value, or undefined for 0.
func (h *Home) Edge(e Edge) Value {
	if e == 0 {
		return Value{}
	}
	return pointerValue(KindEdge, uint64(e), h)
}

// Element returns e as a value, or undefined for 0.
func (h *Home) Element(e Element) Value {
	switch e.Kind() {
	case VertexElement:
		return h.Vertex(e.Vertex())
	case EdgeElement:
		return h.Edge(e.Edge())
	default:
		return pointerValue(KindGraph, 1, h)
	}
}
