package builtin

import (
	"fmt"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/paths"
	"github.com/tgdb/tgdb/greql/internal/view"
)

func subgraphFunctions() []*Func {
	return []*Func{
		{
			Name: "vertexTypeSubgraph", Aliases: aliases("vSubgraph"), forms: of("{T}(): Subgraph", vertexTypeSubgraph),
			Help:    "The vertices of the classes, and all edges between them.",
			Example: `on vertexTypeSubgraph{Person}(): tup(count(V), count(E))`, Result: "(4, 5)",
		}, {
			Name: "edgeTypeSubgraph", Aliases: aliases("eSubgraph"), forms: of("{T}(): Subgraph", edgeTypeSubgraph),
			Help: "The edges of the classes, and their ends.", Example: `on edgeTypeSubgraph{Trains}(): V`, Result: "{v1: Artisan, v3: Apprentice}",
		}, {
			Name: "vertexSetSubgraph", forms: of("(vertices: Collection): Subgraph", vertexSetSubgraph),
			Help:    "The vertices, and all edges between them.",
			Example: `on vertexSetSubgraph(set(getVertex(1), getVertex(2))): E`, Result: "{+e1: Knows}",
		}, {
			Name: "edgeSetSubgraph", forms: of("(edges: Collection): Subgraph", edgeSetSubgraph),
			Help: "The edges, and their ends.", Example: `on edgeSetSubgraph(set(getEdge(1))): V`, Result: "{v1: Artisan, v2: Artisan}",
		}, {
			Name: "elementSetSubgraph", forms: of("(vertices: Collection, edges: Collection): Subgraph", elementSetSubgraph),
			Help:    "The vertices, and those of the edges that join two of them.",
			Example: `on elementSetSubgraph(V{Apprentice}, E{Knows}): E`, Result: "{+e5: Knows}",
		}, {
			Name: "slice", forms: of("(starts: Vertex|Set, d: PathDescription): Subgraph", searching(paths.Slice)),
			Help:    "The start vertices, and every vertex and edge on any matching path from one of them.",
			Example: `on slice(getVertex(1), -->{Knows} -->{Knows}): count(E)`, Result: "5",
		},
	}
}

// A selection is a subgraph under construction.
type selection struct {
	*view.Builder
	view     view.View
	vertices []graph.Vertex
	pace     pace
}

// newSelection starts a subgraph of the graph that the arguments' members belong to.
func (c call) newSelection() *selection {
	w := c.View
	for _, arg := range c.args {
		if items := arg.Items(); len(items) > 0 && items[0].IsElement() {
			w = c.View.Of(items[0])
		}
	}
	return &selection{Builder: view.NewBuilder(w.Graph), view: w, pace: c.pace(8)}
}

func (s *selection) addVertex(el graph.Element) bool {
	if !s.HasVertex(el.Vertex()) {
		s.AddVertex(el.Vertex())
		s.vertices = append(s.vertices, el.Vertex())
	}
	return s.pace.step()
}

func (s *selection) addEdgeWithEnds(el graph.Element) bool {
	if alpha, omega := s.view.Ends(el.Edge()); alpha != 0 {
		s.AddVertex(alpha)
		s.AddVertex(omega)
		s.AddEdge(el.Edge())
	}
	return s.pace.step()
}

func (s *selection) addEdgeIfInside(el graph.Element) bool {
	if alpha, omega := s.view.Ends(el.Edge()); s.HasVertex(alpha) && s.HasVertex(omega) {
		s.AddEdge(el.Edge())
	}
	return s.pace.step()
}

func (s *selection) addEdgesInside() {
	for i := 0; i < len(s.vertices) && s.pace.step(); i++ {
		s.view.Incidences(s.vertices[i], graph.Out, nil, func(inc graph.Incidence) bool {
			if s.HasVertex(inc.That) {
				s.AddEdge(inc.Edge)
			}
			return s.pace.step()
		})
	}
}

// addEach adds the members of a collection, which must be elements of one kind.
func (s *selection) addEach(collection graph.Value, kind graph.Kind, add func(graph.Element) bool) {
	for _, x := range collection.Items() {
		switch {
		case s.pace.err != nil:
			return
		case x.Kind() != kind:
			s.pace.err = fmt.Errorf("every member must be of the kind %s, but one is %s", kind, x.KindName())
		case x.Home() != s.view.Graph.Home():
			s.pace.err = fmt.Errorf("the elements of a subgraph must be of one graph, but %s is not", x)
		default:
			add(x.Element())
		}
	}
}

func (s *selection) result() (graph.Value, error) { return graph.Wrap(s.Subgraph()), s.pace.end() }

func vertexTypeSubgraph(c call) (graph.Value, error) {
	s := c.newSelection()
	s.view.Members(graph.VertexElement, c.classes, 1, s.addVertex)
	s.addEdgesInside()
	return s.result()
}

func edgeTypeSubgraph(c call) (graph.Value, error) {
	s := c.newSelection()
	s.view.Members(graph.EdgeElement, c.classes, 1, s.addEdgeWithEnds)
	return s.result()
}

func vertexSetSubgraph(c call) (graph.Value, error) {
	s := c.newSelection()
	s.addEach(c.args[0], graph.KindVertex, s.addVertex)
	s.addEdgesInside()
	return s.result()
}

func edgeSetSubgraph(c call) (graph.Value, error) {
	s := c.newSelection()
	s.addEach(c.args[0], graph.KindEdge, s.addEdgeWithEnds)
	return s.result()
}

func elementSetSubgraph(c call) (graph.Value, error) {
	s := c.newSelection()
	s.addEach(c.args[0], graph.KindVertex, s.addVertex)
	s.addEach(c.args[1], graph.KindEdge, s.addEdgeIfInside)
	return s.result()
}
