package builtin

import (
	"fmt"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/view"
)

func elementFunctions() []*Func {
	const end, turn = "(e: Edge): Vertex", "(e: Edge): Edge"
	alpha, omega := endOf(graph.Edge.Normal), endOf(func(e graph.Edge) graph.Edge { return -e.Normal() })
	return []*Func{
		{
			Name: "getVertex", forms: of("(id: Integer|String): Vertex", total(getVertex)),
			Help:    "The vertex with this id, or with this xmi:id or GXL id. It is undefined if there is none, and `on` hides none.",
			Example: `getVertex(1).name`, Result: "Ines",
		}, {
			Name: "getEdge", forms: of("(id: Integer): Edge", total(getEdge)),
			Help:    "The edge with this id, or undefined. A negative id gives the reversed edge.",
			Example: `getEdge(-1)`, Result: "-e1: Knows",
		}, {
			Name: "id", forms: of("(x: Vertex|Edge): Integer", total(func(c call) graph.Value { return c.idOf(c.args[0]) })),
			Help: "The id, which is negative for a reversed edge.", Example: `id(firstVertex())`, Result: "1",
		}, {
			Name: "xmiId", forms: of("(x: Vertex|Edge): String", total(label)),
			Help:    "The id that the element had in the XMI or GXL file that it came from, or undefined.",
			Example: `xmiId(getVertex(1))`, Result: "undefined",
		}, {
			Name: "thisGraph", forms: of("(): Graph", total(func(c call) graph.Value { return c.View.Graph.Home().Element(graph.Self) })),
			Help: "The graph itself, which has a class and attributes.", Example: `typeName(thisGraph())`, Result: "Workshop",
		}, {
			Name: "getValue", forms: of("(x: Element|Record, name: String): Any", getValue),
			Help:    "The operator `x.name`: an attribute, a component, or the vertices that have this role at the far end of an edge.",
			Example: `getValue(getVertex(1), "na" ++ "me")`, Result: "Ines",
		}, {
			Name: "describe", forms: of("(x: Element): Map", describe),
			Help:    `A map with "type", "id" and, if the element has any, "attributes".`,
			Example: `describe(getEdge(1))`, Result: "<type=Knows, id=1, attributes=<since=2015>>",
		}, {
			Name: "alpha", forms: of(end, alpha),
			Help: "The vertex at which an edge starts, whatever its orientation.", Example: `alpha(getEdge(-1)).name`, Result: "Ines",
		}, {
			Name: "omega", forms: of(end, omega),
			Help: "The vertex at which an edge ends, whatever its orientation.", Example: `omega(getEdge(-1)).name`, Result: "Omar",
		}, {
			Name: "this", forms: of(end, endOf(func(e graph.Edge) graph.Edge { return e })),
			Help: "The near end: alpha of a normal edge, omega of a reversed one.", Example: `this(getEdge(-1)).name`, Result: "Omar",
		}, {
			Name: "that", forms: of(end, endOf(inverse)),
			Help: "The far end: omega of a normal edge, alpha of a reversed one.", Example: `that(getEdge(-1)).name`, Result: "Ines",
		}, {
			Name: "startVertex", forms: oneOf(of(end, alpha), of("(p: Path): Vertex", total(func(c call) graph.Value { return startOf(c.args[0]) }))),
			Help: "An edge's alpha, or a path's first vertex.", Example: `startVertex(getEdge(1)).name`, Result: "Ines",
		}, {
			Name: "endVertex", forms: oneOf(of(end, omega), of("(p: Path): Vertex", total(func(c call) graph.Value { return finishOf(c.args[0]) }))),
			Help: "An edge's omega, or a path's last vertex.", Example: `endVertex(getEdge(1)).name`, Result: "Omar",
		}, {
			Name: "normalEdge", forms: of(turn, turned(graph.Edge.Normal)),
			Help: "The edge as seen from its alpha.", Example: `id(normalEdge(getEdge(-1)))`, Result: "1",
		}, {
			Name: "reversedEdge", forms: of(turn, turned(func(e graph.Edge) graph.Edge { return -e.Normal() })),
			Help: "The edge as seen from its omega.", Example: `id(reversedEdge(getEdge(1)))`, Result: "-1",
		}, {
			Name: "inverseEdge", forms: of(turn, turned(inverse)),
			Help: "The edge as seen from its other end.", Example: `id(inverseEdge(getEdge(-1)))`, Result: "1",
		}, {
			Name: "isLoop", forms: of("(e: Edge): Boolean", test(isLoop)),
			Help: "Whether alpha and omega are the same vertex.", Example: `isLoop(getEdge(1))`, Result: "false",
		}, {
			Name: "firstVertex", forms: of("{T}(): Vertex", total(func(c call) graph.Value { return firstMember(c.View, graph.VertexElement, c.classes, 1) })),
			Help: "The first vertex in graph order, or undefined.", Example: `firstVertex{Project}().name`, Result: "Shop",
		}, {
			Name: "firstEdge", forms: of("{T}(): Edge", total(func(c call) graph.Value { return firstMember(c.View, graph.EdgeElement, c.classes, 1) })),
			Help: "The first edge in graph order, or undefined.", Example: `firstEdge()`, Result: "+e1: Knows",
		}, {
			Name: "nextGraphElement", forms: oneOf(
				of("{T}(v: Vertex): Vertex", nextInGraph),
				of("{T}(e: Edge [, global: Boolean]): Edge", nextEdge)),
			Help:    "The next vertex in graph order. For an edge, the next incidence or, if global is true, the next edge in graph order.",
			Example: `nextGraphElement(getVertex(1)).name`, Result: "Omar",
		},
	}
}

func inverse(e graph.Edge) graph.Edge { return -e }

// endOf finds the vertex at which an edge, once oriented, is an incidence.
func endOf(orient func(graph.Edge) graph.Edge) code {
	return func(c call) (graph.Value, error) {
		e := c.args[0]
		return e.Home().Vertex(c.View.Of(e).This(orient(e.Edge()))), nil
	}
}

func turned(orient func(graph.Edge) graph.Edge) code {
	return func(c call) (graph.Value, error) { return c.args[0].Home().Edge(orient(c.args[0].Edge())), nil }
}

func isLoop(c call) bool {
	alpha, omega := c.View.Of(c.args[0]).Ends(c.args[0].Edge())
	return alpha == omega && alpha != 0
}

func getVertex(c call) graph.Value {
	var el graph.Element
	if id := c.args[0]; id.Kind() == graph.KindString {
		el = c.View.Graph.ByLabel(id.Text())
	} else {
		el = c.View.Graph.ByID(graph.VertexElement, id.Int())
	}
	if el.Kind() != graph.VertexElement {
		return undefined
	}
	return c.View.Graph.Home().Element(c.View.Found(graph.VertexElement, el))
}

func getEdge(c call) graph.Value {
	id := c.args[0].Int()
	e := c.View.Found(graph.EdgeElement, c.View.Graph.ByID(graph.EdgeElement, max(id, -id))).Edge()
	if id < 0 {
		e = -e
	}
	return c.View.Graph.Home().Edge(e)
}

func (c *Context) idOf(x graph.Value) graph.Value {
	id := c.View.Of(x).Graph.ID(x.Element())
	if x.Kind() == graph.KindEdge && x.Edge() < 0 {
		id = -id
	}
	return graph.Int(id)
}

func label(c call) graph.Value {
	w, el := c.View.Of(c.args[0]), c.args[0].Element()
	if text := w.Graph.Label(el); w.ClassID(el) != 0 && text != "" {
		return graph.String(text)
	}
	return undefined
}

// classOf returns the class of an element, or the class that a type stands for.
func (c *Context) classOf(x graph.Value) (*graph.Class, error) {
	if x.Kind() == graph.KindType {
		return x.Class(), nil
	}
	w := c.View.Of(x)
	id := w.ClassID(x.Element())
	if id == 0 {
		return nil, fmt.Errorf("the %s %d has been deleted", x.Element().Kind(), w.Graph.ID(x.Element()))
	}
	return w.Graph.Schema().ClassByID(id), nil
}

func describe(c call) (graph.Value, error) {
	x := c.args[0]
	class, err := c.classOf(x)
	if err != nil {
		return undefined, err
	}
	var description, attributes graph.MapBuilder
	description.Put(graph.String("type"), graph.String(class.Name))
	if x.Kind() != graph.KindGraph {
		description.Put(graph.String("id"), c.idOf(x))
	}
	for _, a := range class.Attributes {
		attributes.Put(graph.String(a.Name), c.View.Of(x).Get(x.Element(), a))
	}
	if attributes.Len() > 0 {
		description.Put(graph.String("attributes"), attributes.Value())
	}
	return description.Value(), c.reserve(2*len(class.Attributes)+6, valueBytes)
}

func firstMember(w view.View, kind graph.ElementKind, classes *graph.ClassSet, handle uint32) (first graph.Value) {
	w.Members(kind, classes, handle, func(el graph.Element) bool {
		first = w.Graph.Home().Element(el)
		return false
	})
	return first
}

func nextInGraph(c call) (graph.Value, error) {
	w, classes := c.at(0)
	el := c.args[0].Element()
	return firstMember(w, el.Kind(), classes, el.Handle()+1), nil
}

func nextEdge(c call) (graph.Value, error) {
	if len(c.args) == 2 && c.args[1].Bool() {
		return nextInGraph(c)
	}
	return nextIncidence(graph.Both)(c)
}
