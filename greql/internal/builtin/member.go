package builtin

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/view"
)

// A Member is the name in x.name, resolved for a schema. It is safe for several goroutines.
type Member struct {
	name    string
	schema  *graph.Schema
	field   *graph.Field // nil if no class has such an attribute
	roles   []*role      // by the class of the near vertex; empty if no end has such a role
	foreign atomic.Pointer[Member]
}

// A role is the way from the vertices of one class to the far ends that have a role's name.
type role struct {
	out, in   graph.ClassSet // the edge classes to follow from their alpha, and from their omega
	all       graph.ClassSet
	direction graph.Direction
	single    bool // its upper bound is 1
}

// NewMember resolves a name.
func NewMember(schema *graph.Schema, name string) *Member {
	m := &Member{name: name, schema: schema, field: schema.Field(name)}
	atFrom, atTo := schema.Role(name)
	if atFrom.IsEmpty() && atTo.IsEmpty() {
		return m
	}
	for _, class := range slices.Concat([]*graph.Class{schema.Root(graph.VertexElement)}, schema.Classes()) {
		if r := newRole(class, atFrom, atTo); r != nil {
			m.roles = append(m.roles, make([]*role, int(class.ID)+1-len(m.roles))...)
			m.roles[class.ID] = r
		}
	}
	return m
}

// newRole returns nil if none of the edge classes can have a vertex of the class at its near end.
func newRole(class *graph.Class, atFrom, atTo graph.ClassSet) *role {
	r := &role{direction: graph.Both}
	var bounds []int // of the ends that do not inherit the role
	follow := func(edges graph.ClassSet, ends func(*graph.Class) (near, far *graph.End)) graph.ClassSet {
		var ids []graph.ClassID
		for id := range edges.All() {
			edge := class.Schema().ClassByID(id)
			if near, far := ends(edge); class.IsA(near.Class) {
				ids = append(ids, id)
				if !slices.ContainsFunc(edge.Supers, func(super *graph.Class) bool { return edges.Has(super.ID) }) {
					bounds = append(bounds, far.Max)
				}
			}
		}
		return graph.NewClassSet(ids...)
	}
	r.out = follow(atTo, func(e *graph.Class) (near, far *graph.End) { return &e.From, &e.To })
	r.in = follow(atFrom, func(e *graph.Class) (near, far *graph.End) { return &e.To, &e.From })
	r.all, r.single = r.out.Union(r.in), slices.Equal(bounds, []int{1})
	switch {
	case r.all.IsEmpty():
		return nil
	case r.in.IsEmpty():
		r.direction = graph.Out
	case r.out.IsEmpty():
		r.direction = graph.In
	}
	return r
}

// in returns the member of the same name in a schema.
func (m *Member) in(schema *graph.Schema) *Member {
	if schema == m.schema {
		return m
	}
	other := m.foreign.Load()
	if other == nil || other.schema != schema {
		other = NewMember(schema, m.name)
		m.foreign.Store(other)
	}
	return other
}

// Get returns x.name: an attribute, the vertices that have the role, or a record's component.
func (m *Member) Get(c *Context, x graph.Value) (graph.Value, error) {
	if !x.IsElement() {
		return component(x, m.name)
	}
	w := c.View.Of(x)
	m = m.in(w.Graph.Schema())
	id := w.Graph.ClassID(x.Element())
	if m.field != nil && m.field.In(id) != nil {
		return w.Get(x.Element(), m.field.In(id)), nil
	}
	class, err := c.classOf(x)
	if err != nil {
		return undefined, err
	}
	if int(id) < len(m.roles) && m.roles[id] != nil {
		return m.roles[id].follow(c, w, x.Vertex())
	}
	return undefined, unknownName(m.name, memberNames(class), "%s has no attribute %s", x, m.name)
}

func component(x graph.Value, name string) (graph.Value, error) {
	value, ok := x.Component(name)
	switch {
	case ok || !x.IsDefined():
		return value, nil
	case x.Kind() != graph.KindRecord:
		return undefined, fmt.Errorf("cannot read .%s of the %s %s: it is no element or record", name, x.KindName(), x.Brief())
	}
	known := make([]string, x.Len())
	for i := range known {
		known[i] = x.Names().At(i)
	}
	return undefined, unknownName(name, known, "the record has no component %s", name)
}

// memberNames returns the attributes of a class, and the roles that lead away from it.
func memberNames(class *graph.Class) []string {
	names := class.AttributeNames()
	for _, edge := range class.Schema().Classes() {
		if edge.Kind == graph.EdgeElement && class.IsA(edge.From.Class) {
			names = append(names, edge.To.Roles...)
		}
		if edge.Kind == graph.EdgeElement && class.IsA(edge.To.Class) {
			names = append(names, edge.From.Roles...)
		}
	}
	return names
}

func (r *role) follow(c *Context, w view.View, v graph.Vertex) (graph.Value, error) {
	var first graph.Value
	var found []graph.Value
	pace := c.pace(valueBytes)
	w.Incidences(v, r.direction, &r.all, func(inc graph.Incidence) bool {
		if inc.Edge > 0 && !r.out.Has(inc.Class) || inc.Edge < 0 && !r.in.Has(inc.Class) {
			return true
		}
		if r.single {
			first = w.Graph.Home().Vertex(inc.That)
			return false
		}
		found = append(found, w.Graph.Home().Vertex(inc.That))
		return pace.step()
	})
	if r.single {
		return first, nil
	}
	return graph.List(found...), pace.end()
}

func getValue(c call) (graph.Value, error) {
	x, name := c.args[0], c.text(1)
	if x.Kind() == graph.KindRecord {
		return component(x, name)
	}
	m := c.members[name]
	if m == nil {
		if c.members == nil {
			c.members = map[string]*Member{}
		}
		m = NewMember(c.View.Graph.Schema(), name)
		c.members[name] = m
	}
	return m.Get(c.Context, x)
}
