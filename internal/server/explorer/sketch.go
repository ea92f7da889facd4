package explorer

import (
	"iter"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

const (
	// A picture holds no more than can be read on a screen.
	maxVertices = 150
	maxEdges    = 600

	// maxScan is how many incidences of one vertex are looked at in each direction.
	maxScan = 2000
)

// A sketch collects the elements of a picture until it is full.
type sketch struct {
	states
	vertices []graph.Vertex
	edges    []graph.Edge
	has      map[graph.Element]bool
	cut      bool
}

func newSketch(now, before *txn.Graph) *sketch {
	return &sketch{states: states{now, before}, has: map[graph.Element]bool{}}
}

// add takes an element if there is room for it, and for an edge's ends.
func (s *sketch) add(el graph.Element) bool {
	if s.has[el] {
		return true
	}
	var wanted []graph.Vertex
	if el.Kind() == graph.VertexElement {
		wanted = append(wanted, el.Vertex())
	} else {
		alpha, omega := s.holder(el).Ends(el.Edge())
		if !s.has[alpha.Element()] {
			wanted = append(wanted, alpha)
		}
		if !s.has[omega.Element()] && omega != alpha {
			wanted = append(wanted, omega)
		}
	}
	if len(wanted) > 0 && len(s.vertices)+len(wanted) > maxVertices || el.Kind() == graph.EdgeElement && len(s.edges) == maxEdges {
		s.cut = true
		return false
	}
	for _, v := range wanted {
		s.has[v.Element()] = true
	}
	s.vertices = append(s.vertices, wanted...)
	if el.Kind() == graph.EdgeElement {
		s.has[el] = true
		s.edges = append(s.edges, el.Edge())
	}
	return true
}

// connect adds the edges between vertices of the sketch. It looks from both
// ends, so it finds a hub's edges without reading them all.
func (s *sketch) connect(vertices []graph.Vertex) {
	for _, v := range vertices {
		for incidence := range s.around(v) {
			el := incidence.Edge.Element()
			if !s.has[incidence.That.Element()] || s.has[el] {
				continue
			}
			// The edge may have been moved away since the earlier state.
			if alpha, omega := s.holder(el).Ends(el.Edge()); s.has[alpha.Element()] && s.has[omega.Element()] {
				s.add(el)
			}
		}
	}
}

// around yields the first incidences of a vertex, in both directions and states.
func (s *sketch) around(v graph.Vertex) iter.Seq[graph.Incidence] {
	return func(yield func(graph.Incidence) bool) {
		for _, g := range []*txn.Graph{s.now, s.before} {
			if g == nil || !g.Exists(v.Element()) {
				continue
			}
			for _, direction := range []graph.Direction{graph.Out, graph.In} {
				for incidence := range stretch(g.Incidences(v, direction), 0, maxScan) {
					if !yield(incidence) {
						return
					}
				}
			}
		}
	}
}

func (s *sketch) picture(culprits map[graph.Element]bool) Picture {
	p := Picture{Vertices: make([]Vertex, len(s.vertices)), Edges: make([]Edge, len(s.edges)), Cut: s.cut}
	for i, v := range s.vertices {
		p.Vertices[i] = s.vertex(v)
		p.Vertices[i].Culprit = culprits[v.Element()]
	}
	for i, e := range s.edges {
		p.Edges[i] = s.edge(e)
		p.Edges[i].Culprit = culprits[e.Element()]
	}
	return p
}

// stretch yields at most n items, after skipping some.
func stretch[T any](items iter.Seq[T], skip, n int) iter.Seq[T] {
	return func(yield func(T) bool) {
		i := 0
		for item := range items {
			if i >= skip && (i-skip == n || !yield(item)) {
				return
			}
			i++
		}
	}
}
