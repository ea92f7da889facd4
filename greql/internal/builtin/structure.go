package builtin

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/view"
)

func structureFunctions() []*Func {
	const relation = "(v: Vertex, w: Vertex): Boolean"
	return []*Func{
		{
			Name: "isIsolated", forms: of("(v: Vertex): Boolean", test(isIsolated)),
			Help: "Whether v has no edges.", Example: `isIsolated(getVertex(1))`, Result: "false",
		}, {
			Name: "isNeighbour", forms: of(relation, isNeighbour),
			Help: "Whether an edge joins the two, in either direction.", Example: `isNeighbour(getVertex(2), getVertex(1))`, Result: "true",
		}, {
			Name: "siblings", forms: oneOf(
				of("(v: Vertex): Set", siblings),
				of("(v: Vertex, s: PathSystem): Set", siblingsInSystem)),
			Help:    "The other vertices that share a parent with v. A parent is the start of an incoming edge, or the vertex before v in the system.",
			Example: `on edgeTypeSubgraph{Knows}(): siblings(getVertex(2))`, Result: "{v3: Apprentice}",
		}, {
			Name: "isSibling", forms: of(relation, isSibling),
			Help: "Whether two different vertices share a parent.", Example: `isSibling(getVertex(2), getVertex(3))`, Result: "true",
		}, {
			Name: "isAcyclic", forms: of("(): Boolean", isAcyclic),
			Help: "Whether the graph has no directed cycle.", Example: `isAcyclic()`, Result: "false",
		}, {
			Name: "isTree", forms: of("(): Boolean", isTree),
			Help:    "Whether the graph has no cycle, one root, and one incoming edge at every other vertex.",
			Example: `on vertexTypeSubgraph{Team}(): isTree()`, Result: "true",
		}, {
			Name: "topologicalSort", forms: of("(): List", topologicalSort),
			Help:    "The vertices in an order in which every edge runs forwards. It is undefined if there is a cycle.",
			Example: `on vertexTypeSubgraph{Project}(): from p: topologicalSort() report p.name end`, Result: "[Shop, Kiln, Roof]",
		},
	}
}

func isIsolated(c call) bool {
	return c.View.Of(c.args[0]).First(c.args[0].Vertex(), graph.Both, nil) == 0
}

func isNeighbour(c call) (graph.Value, error) {
	if c.args[0].Home() != c.args[1].Home() {
		return graph.Boolean(false), nil
	}
	w, near, far := c.View.Of(c.args[0]), c.args[0].Vertex(), c.args[1].Vertex()
	if w.Graph.Degree(far, graph.Both) < w.Graph.Degree(near, graph.Both) {
		near, far = far, near
	}
	found, pace := false, c.pace(0)
	w.Incidences(near, graph.Both, nil, func(inc graph.Incidence) bool {
		found = inc.That == far
		return !found && pace.step()
	})
	return graph.Boolean(found), pace.end()
}

// parents returns the set of vertices at which v's incoming edges start.
func parents(w view.View, v graph.Value, pace *pace) graph.Value {
	var set graph.SetBuilder
	w.Incidences(v.Vertex(), graph.In, nil, func(inc graph.Incidence) bool {
		set.Add(v.Home().Vertex(inc.That))
		return pace.step()
	})
	return set.Value()
}

func siblings(c call) (graph.Value, error) {
	v := c.args[0]
	w, pace := c.View.Of(v), c.pace(hashedBytes)
	var set graph.SetBuilder
	for _, parent := range parents(w, v, &pace).Items() {
		w.Incidences(parent.Vertex(), graph.Out, nil, func(inc graph.Incidence) bool {
			if inc.That != v.Vertex() {
				set.Add(v.Home().Vertex(inc.That))
			}
			return pace.step()
		})
	}
	return set.Value(), pace.end()
}

func isSibling(c call) (graph.Value, error) {
	a, b := c.args[0], c.args[1]
	if a.Equal(b) {
		return graph.Boolean(false), nil
	}
	shared, pace := false, c.pace(hashedBytes)
	own := parents(c.View.Of(a), a, &pace)
	c.View.Of(b).Incidences(b.Vertex(), graph.In, nil, func(inc graph.Incidence) bool {
		shared = own.Index(b.Home().Vertex(inc.That)) >= 0
		return !shared && pace.step()
	})
	return graph.Boolean(shared), pace.end()
}

// A peeling is the outcome of taking away, one after another, the vertices that no remaining edge enters.
type peeling struct {
	order        []graph.Vertex
	acyclic      bool // no vertex was left
	roots, edges int
}

func (c *Context) peel() (p peeling, err error) {
	w, size := c.View, int(c.View.Graph.NextHandle(graph.VertexElement))
	if err := c.Meter.Charge(8 * size); err != nil {
		return p, err
	}
	entering, vertices, pace := make([]int32, size), 0, c.pace(0)
	w.Members(graph.VertexElement, nil, 1, func(el graph.Element) bool {
		n := w.Degree(el.Vertex(), graph.In, nil)
		entering[el.Vertex()], vertices, p.edges = int32(n), vertices+1, p.edges+n
		if n == 0 {
			p.order = append(p.order, el.Vertex())
		}
		return pace.step()
	})
	p.roots = len(p.order)
	for i := 0; i < len(p.order) && pace.step(); i++ {
		w.Incidences(p.order[i], graph.Out, nil, func(inc graph.Incidence) bool {
			if entering[inc.That]--; entering[inc.That] == 0 {
				p.order = append(p.order, inc.That)
			}
			return pace.step()
		})
	}
	p.acyclic = len(p.order) == vertices
	return p, pace.end()
}

func isAcyclic(c call) (graph.Value, error) {
	p, err := c.peel()
	return graph.Boolean(p.acyclic), err
}

func isTree(c call) (graph.Value, error) {
	p, err := c.peel()
	return graph.Boolean(p.acyclic && p.roots == 1 && p.edges == len(p.order)-1), err
}

func topologicalSort(c call) (graph.Value, error) {
	p, err := c.peel()
	if err == nil {
		err = c.reserve(len(p.order), valueBytes)
	}
	if err != nil || !p.acyclic {
		return undefined, err
	}
	items := make([]graph.Value, len(p.order))
	for i, v := range p.order {
		items[i] = c.View.Graph.Home().Vertex(v)
	}
	return graph.List(items...), nil
}
