package exec

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/builtin"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

func (c *compiler) collection(n *tree.Node) eval {
	build := map[tree.Op]func(...graph.Value) graph.Value{
		tree.OpList: graph.List, tree.OpSet: graph.Set, tree.OpTuple: graph.Tuple, tree.OpMap: graph.Map,
	}[n.Op]
	if n.Op == tree.OpSet && len(n.Args) == 1 {
		build = func(items ...graph.Value) graph.Value { return graph.DistinctSet(items) }
	}
	args := c.nodes(n.Args)
	return func(m *machine) graph.Value {
		m.chargeValues(n, len(args))
		items := make([]graph.Value, len(args))
		for i, arg := range args {
			items[i] = arg(m)
		}
		return build(items...)
	}
}

func (c *compiler) record(n *tree.Node) eval {
	args := c.nodes(n.Args)
	return func(m *machine) graph.Value {
		m.chargeValues(n, 1+len(args))
		record, components := n.Names.Record()
		for i, arg := range args {
			components[i] = arg(m)
		}
		return record
	}
}

// numbers compiles list(a..b).
func (c *compiler) numbers(n *tree.Node) eval {
	first, last := c.node(n.Args[0]), c.node(n.Args[1])
	return func(m *machine) graph.Value {
		list, err := builtin.Range(&m.Context, first(m), last(m))
		check(n, err)
		return list
	}
}

func (c *compiler) member(n *tree.Node) eval {
	owner, member := c.node(n.Args[0]), builtin.NewMember(c.program.Schema, n.Name)
	general := func(m *machine, x graph.Value) graph.Value {
		v, err := member.Get(&m.Context, x)
		check(n, err)
		return v
	}
	field := c.program.Schema.Field(n.Name)
	if !c.fast {
		return func(m *machine) graph.Value { return general(m, owner(m)) }
	}
	if n.Attribute != nil {
		return func(m *machine) graph.Value {
			x := owner(m)
			if x.Home() != m.home {
				return general(m, x)
			}
			return m.attribute(x.Element(), n.Attribute)
		}
	}
	return func(m *machine) graph.Value {
		x := owner(m)
		if x.Kind() == graph.KindRecord {
			if v, ok := x.Component(n.Name); ok {
				return v
			}
		} else if field != nil && x.Home() == m.home {
			el := x.Element()
			if attribute := field.In(m.graph.ClassID(el)); attribute != nil {
				return m.attribute(el, attribute)
			}
		}
		return general(m, x)
	}
}

func (m *machine) attribute(el graph.Element, a *graph.Attribute) graph.Value {
	if m.reads != nil {
		m.reads.NoteElement(el)
	}
	return m.graph.Get(el, a)
}
