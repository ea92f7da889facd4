package plan

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// fixColumns lets x.a be read without looking up the class of x, where all classes that x can have
// store the attribute alike.
func fixColumns(p *tree.Program) {
	p.Walk(func(n *tree.Node) {
		if n.Op != tree.OpMember || n.Args[0].Op != tree.OpVar || n.Args[0].Var.Range == nil {
			return
		}
		var common *graph.Attribute
		for id := range classesIn(p.Schema, n.Args[0].Var.Range.Plain()).All() {
			class := p.Schema.ClassByID(id)
			switch a := class.Attribute(n.Name); {
			case class.Abstract:
			case a == nil || common != nil && (a.Owner != common.Owner || a.Column != common.Column):
				return
			default:
				common = a
			}
		}
		n.Attribute = common
	})
}

// classesIn returns the classes that the members of a range can have if they are elements of the
// query's graph. It is empty if that is not known.
func classesIn(schema *graph.Schema, n *tree.Node) (classes graph.ClassSet) {
	switch _, incidences := n.Incidences(); {
	case n.Op == tree.OpExtent:
		return *n.Classes
	case incidences && n.Classes != nil:
		return n.Classes.Intersect(schema.Root(graph.EdgeElement).Family())
	case n.Op != tree.OpForward || n.Path.Step == nil:
		return classes
	}
	step := n.Path.Step
	for id := range step.Classes.All() {
		switch edge := schema.ClassByID(id); {
		case edge.Abstract:
		case step.Direction == graph.Out:
			classes = classes.Union(edge.To.Class.Family())
		default:
			classes = classes.Union(edge.From.Class.Family())
		}
	}
	if step.Goal != nil {
		return classes.Intersect(*step.Goal)
	}
	return classes
}
