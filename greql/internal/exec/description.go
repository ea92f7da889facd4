package exec

import (
	"errors"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/paths"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// A description is a path description that is used as a value. Such a value can outlive the
// variables that its hooks use, and even the query, so its hooks have a frame of their own.
type description struct {
	code  *Code
	frame *frame
	path  *path
}

// A closure is the paths.Env of a description's value. A machine adopts it before any search.
type closure struct {
	*description
	captured []graph.Value
}

var errNotAdopted = errors.New("a path description with restrictions can be used only as the direct argument of a function")

func (*closure) Holds(paths.Hook, graph.Value) (bool, error) { return false, errNotAdopted }
func (*closure) Operand(paths.Hook) (graph.Value, error)     { return graph.Value{}, errNotAdopted }

func (c *compiler) description(n *tree.Node) eval {
	if len(n.Path.Hooks) == 0 {
		v := paths.Description{Automaton: n.Path.Automaton}.Value()
		return func(*machine) graph.Value { return v }
	}
	d := c.portableCompiler().describe(n)
	free := make([]int, len(n.Free))
	for i, v := range n.Free {
		free[i] = c.slot(v)
	}
	return func(m *machine) graph.Value {
		m.chargeValues(n, 4+len(free))
		env := &closure{d, make([]graph.Value, len(free))}
		for i, index := range free {
			env.captured[i] = m.slots[index].value
		}
		return paths.Description{Automaton: n.Path.Automaton, Env: env}.Value()
	}
}

func (c *compiler) portableCompiler() *compiler {
	if c.portable == nil {
		p := newCompiler(c.code, Plain)
		p.portable, p.descriptions = p, map[*tree.Path]*description{}
		p.fast = false // the special ways assume the schema of this query
		c.portable = p
	}
	return c.portable
}

func (c *compiler) describe(n *tree.Node) *description {
	if c.descriptions[n.Path] == nil {
		d := &description{code: c.code, frame: newFrame(n.Free)}
		c.descriptions[n.Path] = d
		c.within(d.frame, func() { d.path = c.path(n.Path) })
	}
	return c.descriptions[n.Path]
}

// adopt returns v or, if that is a description with hooks, one whose hooks run on this machine.
func (m *machine) adopt(v graph.Value) graph.Value {
	d, _ := paths.DescriptionOf(v)
	var env *closure
	switch e := d.Env.(type) {
	case *closure:
		env = e
	case *adopted:
		env = e.closure
	default:
		return v
	}
	if m.memory != nil && env.code != m.memory.code {
		m.refuseAsWorker()
		m.memory.volatile = true // its hooks may use other globals, or have effects
	}
	slots := make([]slot, env.frame.size)
	for i, captured := range env.captured {
		slots[i] = slot{value: captured, stamp: m.stamp()}
	}
	d.Env = &adopted{env, hooks{m, env.path.hooks, slots}}
	return d.Value()
}

// adopted remembers its closure, since a function such as log may return its argument.
type adopted struct {
	closure *closure
	hooks
}
