package exec

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/paths"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// A path is a path description with its hooks compiled.
type path struct {
	*tree.Path
	hooks []hook
}

type hook struct {
	node *tree.Node
	this int // the slot of thisVertex or thisEdge
	eval eval
}

func (c *compiler) path(p *tree.Path) *path {
	compiled := &path{Path: p}
	for _, h := range p.Hooks {
		this := -1
		if h.This != nil {
			this = c.slot(h.This)
		}
		compiled.hooks = append(compiled.hooks, hook{h.Body, this, c.node(h.Body)})
	}
	return compiled
}

// holds evaluates a predicate. Undefined is no match.
func (h *hook) holds(m *machine, element graph.Value) bool {
	mark := m.temporary
	m.bind(h.this, element)
	v := h.eval(m)
	m.temporary = mark
	return v.IsDefined() && decide(h.node, v)
}

// in returns the description for a search in the machine's present frame.
func (p *path) in(m *machine) paths.Description {
	if len(p.hooks) == 0 {
		return paths.Description{Automaton: p.Automaton}
	}
	return paths.Description{Automaton: p.Automaton, Env: &hooks{m, p.hooks, m.slots}}
}

// hooks implements paths.Env.
type hooks struct {
	machine *machine
	list    []hook
	slots   []slot
}

func (h *hooks) Holds(predicate paths.Hook, element graph.Value) (bool, error) {
	v, err := h.run(func(m *machine) graph.Value { return graph.Boolean(h.list[predicate-1].holds(m, element)) })
	return v.Bool(), err
}

func (h *hooks) Operand(operand paths.Hook) (graph.Value, error) {
	return h.run(h.list[operand-1].eval)
}

func (h *hooks) run(e eval) (graph.Value, error) {
	m := h.machine
	outer := m.slots
	m.slots = h.slots
	v, failed := m.try(e)
	if m.slots = outer; failed != nil {
		return v, failed
	}
	return v, nil
}

func (c *compiler) search(n *tree.Node) eval {
	if c.isStep(n) {
		return c.gather(n)
	}
	start, p, search := c.node(n.Args[0]), c.path(n.Path), paths.Forward
	if n.Op == tree.OpBackward {
		search = paths.Backward
	}
	return func(m *machine) graph.Value {
		set, err := search(m, m.View, p.in(m), start(m))
		check(n, err)
		return set
	}
}

func (c *compiler) searchCount(n *tree.Node) eval {
	start, p := c.node(n.Args[0]), c.path(n.Path)
	return func(m *machine) graph.Value {
		count, err := paths.Count(m, m.View, p.in(m), start(m), n.Op == tree.OpBackward)
		check(n, err)
		return graph.Int(int64(count))
	}
}

func (c *compiler) searchStream(n *tree.Node) stream {
	start, p := c.node(n.Args[0]), c.path(n.Path)
	general := func(m *machine, from graph.Value, visit visitor) bool {
		going, home := true, from.Home()
		check(n, paths.Each(m, m.View, p.in(m), from, n.Op == tree.OpBackward, func(v graph.Vertex) bool {
			going = visit(m, home.Vertex(v))
			return going
		}))
		return going
	}
	if c.isStep(n) {
		return stepStream(newStep(p, n.Op == tree.OpBackward), start, general)
	}
	return func(m *machine, visit visitor) bool { return general(m, start(m), visit) }
}

func (c *compiler) reaches(n *tree.Node) eval {
	start, p, goal := c.node(n.Args[0]), c.path(n.Path), c.node(n.Args[1])
	simple := c.fast && p.Step != nil && len(p.hooks) == 0
	return func(m *machine) graph.Value {
		from, to := start(m), goal(m)
		if simple && m.isOwnVertex(from) && m.isOwnVertex(to) {
			if found, ok := m.adjacent(p.Step, from.Vertex(), to.Vertex()); ok {
				return graph.Boolean(found)
			}
		}
		found, err := paths.Reaches(m, m.View, p.in(m), from, to)
		check(n, err)
		return graph.Boolean(found)
	}
}
