package txn_test

import (
	"maps"
	"slices"

	"github.com/tgdb/tgdb/graph"
)

// model is a graph kept in the plainest way, to compare the store with.
type model struct {
	elements   map[graph.Element]modelElement
	incidences map[graph.Vertex][]graph.Edge
	next       [2]uint32
}

type modelElement struct {
	class        *graph.Class
	alpha, omega graph.Vertex
	values       map[string]graph.Value // replaced on each change, so that clones can share it
}

func newModel() *model {
	return &model{
		elements:   map[graph.Element]modelElement{graph.Self: {class: workshop.Root(graph.GraphElement)}},
		incidences: map[graph.Vertex][]graph.Edge{},
		next:       [2]uint32{1, 1},
	}
}

func (m *model) clone() *model {
	c := &model{maps.Clone(m.elements), maps.Clone(m.incidences), m.next}
	for v, edges := range c.incidences {
		c.incidences[v] = slices.Clone(edges)
	}
	return c
}

func (m *model) members(class *graph.Class) []graph.Element {
	var members []graph.Element
	for el, e := range m.elements {
		if e.class.IsA(class) {
			members = append(members, el)
		}
	}
	slices.Sort(members)
	return members
}

func (m *model) create(class *graph.Class, alpha, omega graph.Vertex) graph.Element {
	el := class.Kind.Element(m.next[class.Kind])
	m.next[class.Kind]++
	m.elements[el] = modelElement{class: class, alpha: alpha, omega: omega}
	if class.Kind == graph.EdgeElement {
		m.incidences[alpha] = append(m.incidences[alpha], el.Edge())
		m.incidences[omega] = append(m.incidences[omega], -el.Edge())
	}
	return el
}

func (m *model) get(el graph.Element, a *graph.Attribute) graph.Value {
	if v, isSet := m.elements[el].values[a.Name]; isSet {
		return v
	}
	return a.Default
}

func (m *model) set(el graph.Element, name string, v graph.Value) {
	e := m.elements[el]
	values := map[string]graph.Value{}
	maps.Copy(values, e.values)
	values[name], e.values = v, values
	m.elements[el] = e
}

func (m *model) this(e graph.Edge) graph.Vertex {
	if e > 0 {
		return m.elements[e.Element()].alpha
	}
	return m.elements[e.Element()].omega
}

func (m *model) fits(e graph.Edge, v graph.Vertex) bool {
	end := m.elements[e.Element()].class.From
	if e < 0 {
		end = m.elements[e.Element()].class.To
	}
	return m.elements[v.Element()].class.IsA(end.Class)
}

func (m *model) unlink(e graph.Edge) {
	v := m.this(e)
	i := slices.Index(m.incidences[v], e)
	m.incidences[v] = slices.Delete(m.incidences[v], i, i+1)
}

func (m *model) relink(e graph.Edge, v graph.Vertex) {
	if m.this(e) == v {
		return
	}
	m.unlink(e)
	m.incidences[v] = append(m.incidences[v], e)
	edge := m.elements[e.Element()]
	if e > 0 {
		edge.alpha = v
	} else {
		edge.omega = v
	}
	m.elements[e.Element()] = edge
}

func (m *model) deleteEdge(e graph.Edge) {
	if _, exists := m.elements[e.Element()]; exists {
		m.unlink(e)
		m.unlink(-e)
		delete(m.elements, e.Element())
	}
}

func (m *model) deleteVertex(v graph.Vertex) {
	var parts []graph.Vertex
	for _, e := range slices.Clone(m.incidences[v]) {
		if e > 0 && m.elements[e.Element()].class == class("Holds") {
			parts = append(parts, m.this(-e))
		}
		m.deleteEdge(e)
	}
	delete(m.elements, v.Element())
	for _, part := range parts {
		m.deleteVertex(part)
	}
}
