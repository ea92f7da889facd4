package resolve

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/syntax"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// memberCheck gathers what is needed to refuse an x.name that can never succeed.
type memberCheck struct {
	uses       []*tree.Node
	components []string // of the records that the query builds
	guarded    []string // names that the query asks about before it uses them
}

func (r *resolver) member(e *syntax.Member) *tree.Node {
	n := r.node(e, tree.Node{Op: tree.OpMember, Name: e.Name, Args: r.exprs(e.Of)})
	r.members.uses = append(r.members.uses, n)
	return n
}

func (r *resolver) checkMembers() {
	for _, n := range r.members.uses {
		if !slices.Contains(r.members.guarded, n.Name) {
			r.checkMember(n)
		}
	}
}

func (r *resolver) checkMember(n *tree.Node) {
	owner := n.Args[0].Plain()
	if owner.Op == tree.OpRecord && owner.Names.Index(n.Name) < 0 {
		panic(n.Place.Errorf("the record has no component %s", n.Name).Suggest(n.Name, r.members.components))
	}
	classes := r.classesOf(owner)
	var components []string
	if classes.IsEmpty() {
		if len(r.program.Globals)+len(r.program.Locals) > 0 || r.program.Effects {
			return // a value from outside may have any component
		}
		classes = r.all(graph.VertexElement).Union(r.all(graph.EdgeElement)).Union(r.all(graph.GraphElement))
		components = r.componentNames()
	}
	if field := r.program.Schema.Field(n.Name); field != nil {
		for id := range classes.All() {
			if field.In(id) != nil {
				return
			}
		}
	}
	if known := append(r.memberNames(classes), components...); !slices.Contains(known, n.Name) {
		panic(n.Place.Errorf("unknown attribute %s%s", n.Name, r.ownerText(classes)).Suggest(n.Name, known))
	}
}

// ownerText names the class whose family these classes are, if there is one.
func (r *resolver) ownerText(classes graph.ClassSet) string {
	for _, c := range r.program.Schema.Classes() {
		if c.Family().Equal(classes) {
			return " of " + c.Name
		}
	}
	return ""
}

// memberNames returns the attributes of the classes, and the roles that lead away from them.
func (r *resolver) memberNames(classes graph.ClassSet) []string {
	var names []string
	for id := range classes.All() {
		names = append(names, r.program.Schema.ClassByID(id).AttributeNames()...)
	}
	for _, c := range r.program.Schema.Classes() {
		if c.Kind != graph.EdgeElement {
			continue
		}
		if !c.From.Class.Family().Intersect(classes).IsEmpty() {
			names = append(names, c.To.Roles...)
		}
		if !c.To.Class.Family().Intersect(classes).IsEmpty() {
			names = append(names, c.From.Roles...)
		}
	}
	return names
}

func (r *resolver) componentNames() []string {
	names := slices.Clone(r.members.components)
	for _, d := range r.program.Schema.Domains() {
		for _, c := range d.Components {
			names = append(names, c.Name)
		}
	}
	return names
}

// classesOf returns the classes that the element n can have. It is empty if that is not known.
func (r *resolver) classesOf(n *tree.Node) graph.ClassSet {
	switch n = n.Plain(); {
	case n.Op == tree.OpVar && n.Var.Range != nil:
		return r.classesIn(n.Var.Range)
	case n.Calls("theElement"):
		return r.classesIn(n.Args[0])
	case n.Calls("alpha", "omega", "this", "that", "startVertex", "endVertex"):
		if !r.classesOf(n.Args[0]).IsEmpty() {
			return r.all(graph.VertexElement)
		}
	case n.Calls("getVertex"):
		return r.all(graph.VertexElement)
	case n.Calls("getEdge"):
		return r.all(graph.EdgeElement)
	}
	return graph.ClassSet{}
}

// classesIn is classesOf for the members of a collection. What starts at a value from outside is not
// known, as that may belong to a graph with another schema.
func (r *resolver) classesIn(n *tree.Node) graph.ClassSet {
	n = n.Plain()
	_, incidences := n.Incidences()
	switch {
	case n.Op == tree.OpExtent:
		return *n.Classes
	case incidences && n.Classes != nil:
		return n.Classes.Intersect(r.all(graph.EdgeElement))
	case (n.Op == tree.OpForward || n.Op == tree.OpBackward) && !r.classesOf(n.Args[0]).IsEmpty():
		return r.all(graph.VertexElement)
	}
	return graph.ClassSet{}
}
