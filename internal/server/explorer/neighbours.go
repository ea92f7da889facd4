package explorer

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

const (
	pageSize = 25   // edges that one expansion follows
	maxDrawn = 1000 // vertices of the page that it joins the new ones to
)

// A Page is the next few neighbours of a vertex.
type Page struct {
	Picture
	Next int `json:"next"` // the offset of the following page
}

// Neighbours follows a vertex's edges in one direction, from an offset on. The
// picture also joins the vertices that it reaches to each other and to those
// that are drawn already, which it does not repeat.
func Neighbours(g *txn.Graph, v graph.Vertex, direction graph.Direction, offset int, drawn []int64) Page {
	s := newSketch(g, nil)
	s.has[v.Element()] = true
	for _, id := range drawn[:min(len(drawn), maxDrawn)] {
		s.has[g.ByID(graph.VertexElement, id)] = true
	}
	offset = min(max(offset, 0), g.Degree(v, direction))
	for incidence := range stretch(g.Incidences(v, direction), offset, pageSize) {
		s.add(incidence.Edge.Element())
	}
	next := offset + len(s.edges)
	s.connect(s.vertices)
	return Page{s.picture(nil), next}
}
