package tg

import (
	"errors"
	"math"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/graph/tgvalue"
)

// elements reads the Graph line and all that follows it.
type elements struct {
	*parser
	target  *target
	own     *graph.Schema    // the file's, which decides how values are written
	numbers map[int64]string // its classes by number
	byToken map[string]*binding

	maxID     [2]int64 // for vertices and edges
	vertexIDs idTable
	links     links
}

// binding maps a class of the file to the target's schema.
type binding struct {
	own, class *graph.Class
	attributes []*graph.Attribute // of class, in the order of own's
}

func readGraph(t *target, d *declarations, own *graph.Schema) {
	r := &elements{parser: d.parser, target: t, own: own, numbers: d.numbers, byToken: map[string]*binding{}}
	r.pkg = ""
	vertices, edges := r.graphLine()
	r.vertexIDs = newIDTable(min(r.maxID[graph.VertexElement], 4*vertices, r.file.Size()))
	r.links.slots = newIDTable(min(r.maxID[graph.EdgeElement], 4*edges, r.file.Size()))
	r.each(vertices, "vertices", r.vertex)
	r.each(edges, "edges", r.edge)
	if r.packageLines(); r.Token() != "" {
		r.failAt(r.here(), "the file goes on after the %d vertices and %d edges that its Graph line counts", vertices, edges)
	}
	if !r.ok() {
		return
	}
	if undeclared, at := r.links.order(t.builder); undeclared != 0 {
		r.failAt(at, "this vertex lists the edge %d, which the file does not have", undeclared)
	}
}

func (r *elements) graphLine() (vertices, edges int64) {
	if id := r.quoted(); r.target.graphs == 1 {
		r.job.SetMetadata(graphIDKey, []byte(id))
	}
	r.number("the graph's version", math.MinInt64, math.MaxInt64)
	at, own := r.here(), r.own.Root(graph.GraphElement)
	if name := r.className(); name != own.Name {
		r.failAt(at, "the graph's class is %s, not %s", own.Name, name)
	}
	r.expect("(")
	r.maxID[graph.VertexElement] = r.number("the highest vertex id", 0, math.MaxInt32)
	r.maxID[graph.EdgeElement] = r.number("the highest edge id", 0, math.MaxInt32)
	vertices = r.number("a number of vertices", 0, r.maxID[graph.VertexElement])
	edges = r.number("a number of edges", 0, r.maxID[graph.EdgeElement])
	r.expect(")")
	r.values(graph.Self, r.bind(at, own, r.target.schema.Root(graph.GraphElement)))
	r.end()
	return vertices, edges
}

func (r *elements) each(count int64, what string, element func()) {
	for done := range count {
		if r.packageLines(); r.Token() == "" {
			r.failAt(r.here(), "the file ends after %d of the %d %s that its Graph line counts", done, count, what)
		}
		if !r.ok() {
			return
		}
		element()
		r.end()
	}
}

func (r *elements) packageLines() {
	for r.ok() && r.Accept("Package") {
		if r.packageLine(); r.version == 2 {
			clear(r.byToken)
		}
		r.end()
	}
}

// className reads a class's name in version 2, and its number in version 3.
func (r *elements) className() string {
	if r.version == 2 {
		return r.qualifiedName("a class")
	}
	at := r.here()
	number := r.number("a class's number", 0, math.MaxInt32)
	name, known := r.numbers[number]
	if !known {
		r.failAt(at, "no class has the number %d", number)
	}
	return name
}

// class reads an element's class. It returns nil after a fault.
func (r *elements) class(kind graph.ElementKind) *binding {
	token, at := r.Token(), r.here()
	if b := r.byToken[token]; b != nil && b.own.Kind == kind && r.ok() {
		r.Next()
		return b
	}
	name := r.className()
	if !r.ok() {
		return nil
	}
	own, err := r.file.Class(at, r.own, kind, name)
	if r.fail(err); err != nil {
		return nil
	}
	class, err := r.file.Class(at, r.target.schema, kind, own.Name)
	if r.fail(err); err != nil {
		return nil
	}
	b := r.bind(at, own, class)
	r.byToken[token] = b
	return b
}

func (r *elements) bind(at int64, own, class *graph.Class) *binding {
	b := &binding{own: own, class: class}
	for _, a := range own.Attributes {
		if !r.ok() {
			return nil
		}
		match, err := r.file.Attribute(at, class, a.Name)
		r.fail(err)
		b.attributes = append(b.attributes, match)
	}
	return b
}

func (r *elements) values(el graph.Element, b *binding) {
	for i := 0; r.ok() && i < len(b.attributes); i++ {
		own, at := b.own.Attributes[i], r.here()
		var v graph.Value
		var err error
		if !r.Accept("u") {
			v, err = r.Value(own.Domain)
		} else if v = own.Default; !own.HasDefault || v.Equal(b.attributes[i].Default) {
			continue
		}
		if fault, ok := errors.AsType[*tgvalue.Error](err); ok {
			fault.Message = b.own.Name + "." + own.Name + ": " + fault.Message
			r.fail(fault)
			return
		}
		r.check(at, r.target.builder.Set(el, b.attributes[i], v))
	}
}

func (r *elements) id(kind graph.ElementKind) int32 {
	id := int32(r.number([...]string{"a vertex id", "an edge id"}[kind], 1, r.maxID[kind]))
	r.target.ids[kind] = append(r.target.ids[kind], id)
	return id
}

func (r *elements) vertex() {
	at := r.here()
	id := r.id(graph.VertexElement)
	if r.vertexIDs.get(id) != 0 {
		r.failAt(at, "two vertices have the id %d", id)
	}
	b := r.class(graph.VertexElement)
	if !r.ok() {
		return
	}
	v, err := r.target.builder.AddVertex(b.class)
	r.check(at, err)
	r.vertexIDs.set(id, int32(v))
	r.links.startVertex(at)
	maxEdge := r.maxID[graph.EdgeElement]
	for r.expect("<"); r.ok() && !r.Accept(">"); {
		at := r.here()
		if edge := int32(r.number(`">" or an edge id`, -maxEdge, maxEdge)); edge == 0 {
			r.failAt(at, "0 is no edge id")
		} else if r.ok() && !r.links.add(v, edge) {
			r.failAt(at, "the incidence %d is listed twice", edge)
		}
	}
	r.values(v.Element(), b)
}

func (r *elements) edge() {
	at := r.here()
	id := r.id(graph.EdgeElement)
	b := r.class(graph.EdgeElement)
	switch link := r.links.find(id); {
	case !r.ok():
	case link == nil || link.alpha == 0:
		r.failAt(at, "the edge has no start: no vertex lists %d", id)
	case link.omega == 0:
		r.failAt(at, "the edge has no end: no vertex lists %d", -id)
	case link.edge != 0:
		r.failAt(at, "two edges have the id %d", id)
	default:
		var err error
		link.edge, err = r.target.builder.AddEdge(b.class, link.alpha, link.omega)
		r.check(at, err)
		r.values(link.edge.Element(), b)
	}
}
