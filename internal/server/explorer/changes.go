package explorer

import (
	"strconv"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/txn"
)

// maxContext is how many unchanged edges are drawn at a vertex to show where it is.
const maxContext = 6

// A Preview shows what a transaction has changed. Its table counts by class.
type Preview struct {
	View
	Created int `json:"created"`
	Changed int `json:"changed"`
	Deleted int `json:"deleted"`
}

// OfChanges shows the changes to g so far, and the culprits of an assertion
// that has just failed on it. Where not all fits, the culprits come first, and
// then whole regions of change rather than scattered elements.
func OfChanges(g *txn.Graph, bindings [][]gretl.Binding) Preview {
	s := newSketch(g, g.Before())
	culprits := s.addCulprits(bindings)
	grown := s.grow(0)
	for change := range g.Diff() {
		if change.Element.Kind() == graph.GraphElement {
			continue
		}
		if !s.add(change.Element) {
			break
		}
		grown = s.grow(grown)
	}
	s.addContext(func(v graph.Vertex) bool { return s.change(v.Element()) != "" })
	s.connect(s.vertices)

	preview := countChanges(g)
	preview.Picture = s.picture(culprits)
	return preview
}

func (s *sketch) addCulprits(bindings [][]gretl.Binding) map[graph.Element]bool {
	kinds := map[string]graph.ElementKind{"vertex": graph.VertexElement, "edge": graph.EdgeElement}
	culprits := map[graph.Element]bool{}
	for _, row := range bindings {
		for _, binding := range row {
			for _, culprit := range binding.Elements {
				if el := s.now.ByID(kinds[culprit.Kind], culprit.ID); el != 0 && s.add(el) {
					culprits[el] = true
				}
			}
		}
	}
	s.addContext(func(graph.Vertex) bool { return true })
	return culprits
}

// grow follows changed edges from the sketch's vertices, breadth first. It
// starts at the given one, and returns where to go on.
func (s *sketch) grow(next int) int {
	for ; next < len(s.vertices); next++ {
		v := s.vertices[next]
		// An unchanged hub, such as a container, would lead to every change at once.
		if s.change(v.Element()) == "" && s.now.Degree(v, graph.Both) > maxContext {
			continue
		}
		for incidence := range s.around(v) {
			if el := incidence.Edge.Element(); !s.has[el] && s.change(el) != "" && !s.add(el) {
				break
			}
		}
	}
	return next
}

// addContext adds a few edges at the chosen vertices, where there is room.
func (s *sketch) addContext(chosen func(graph.Vertex) bool) {
	cut := s.cut
	for _, v := range s.vertices {
		if chosen(v) {
			for incidence := range stretch(s.around(v), 0, maxContext) {
				s.add(incidence.Edge.Element())
			}
		}
	}
	s.cut = cut
}

func countChanges(g *txn.Graph) Preview {
	var p Preview
	p.Table = Table{Columns: []string{"class", "kind", created, changed, deleted}, Rows: [][]Cell{}}
	for _, c := range g.Changes() {
		p.Created += c.Created
		p.Changed += c.Changed
		p.Deleted += c.Deleted
		p.Table.Rows = append(p.Table.Rows, []Cell{
			{Text: c.Class.Name}, {Text: c.Class.Kind.String()},
			{Text: strconv.Itoa(c.Created)}, {Text: strconv.Itoa(c.Changed)}, {Text: strconv.Itoa(c.Deleted)},
		})
	}
	p.Table.Total = len(p.Table.Rows)
	return p
}
