package view

import (
	"fmt"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// A Subgraph is an immutable choice of a graph's vertices, and of edges between them.
type Subgraph struct {
	graph   *txn.Graph
	members [2]*roaring.Bitmap // handles, by graph.ElementKind
}

// SubgraphOf returns the subgraph that v holds, if it is one.
func SubgraphOf(v graph.Value) (*Subgraph, bool) {
	s, ok := v.Object().(*Subgraph)
	return s, ok
}

// Has reports whether a vertex or an edge was chosen.
func (s *Subgraph) Has(el graph.Element) bool { return s.members[el.Kind()].Contains(el.Handle()) }

// Contains reports whether a value is one of the chosen vertices or edges, in either orientation.
func (s *Subgraph) Contains(x graph.Value) bool {
	return x.Home() == s.graph.Home() && x.Kind() != graph.KindGraph && s.Has(x.Element())
}

// Len returns the number of vertices or of edges.
func (s *Subgraph) Len(kind graph.ElementKind) int { return int(s.members[kind].GetCardinality()) }

// Set returns the vertices or the edges, in graph order.
func (s *Subgraph) Set(kind graph.ElementKind) graph.Value {
	items := make([]graph.Value, 0, s.Len(kind))
	s.members[kind].Iterate(func(handle uint32) bool {
		items = append(items, s.graph.Home().Element(kind.Element(handle)))
		return true
	})
	return graph.DistinctSet(items)
}

func (s *Subgraph) intersect(other *Subgraph) *Subgraph {
	both := &Subgraph{graph: s.graph}
	for kind := range both.members {
		both.members[kind] = roaring.And(s.members[kind], other.members[kind])
	}
	return both
}

// KindName implements graph.Object.
func (s *Subgraph) KindName() string { return "Subgraph" }

// String implements graph.Object.
func (s *Subgraph) String() string {
	return fmt.Sprintf("subgraph(vertices: %d, edges: %d)", s.Len(graph.VertexElement), s.Len(graph.EdgeElement))
}

// Equal implements graph.Object.
func (s *Subgraph) Equal(other graph.Object) bool {
	o, ok := other.(*Subgraph)
	return ok && s.graph == o.graph && s.members[0].Equals(o.members[0]) && s.members[1].Equals(o.members[1])
}

// Plain implements graph.Object.
func (s *Subgraph) Plain() graph.Value {
	record, parts := graph.NewNames("vertices", "edges").Record()
	parts[0], parts[1] = s.Set(graph.VertexElement), s.Set(graph.EdgeElement)
	return record
}

// A Builder collects a subgraph.
type Builder struct{ s Subgraph }

// NewBuilder returns a builder that has nothing of g yet.
func NewBuilder(g *txn.Graph) *Builder {
	return &Builder{Subgraph{g, [2]*roaring.Bitmap{roaring.New(), roaring.New()}}}
}

// AddVertex adds a vertex.
func (b *Builder) AddVertex(v graph.Vertex) { b.s.members[graph.VertexElement].Add(uint32(v)) }

// HasVertex reports whether a vertex was added.
func (b *Builder) HasVertex(v graph.Vertex) bool { return b.s.Has(v.Element()) }

// AddEdge adds an edge. The caller adds its ends.
func (b *Builder) AddEdge(e graph.Edge) { b.s.members[graph.EdgeElement].Add(uint32(e.Normal())) }

// Subgraph returns what was added. The builder must not be used again.
func (b *Builder) Subgraph() *Subgraph { return &b.s }
