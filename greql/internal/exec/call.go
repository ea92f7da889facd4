package exec

import (
	"fmt"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

const (
	// MaxCallDepth bounds the nesting of helper calls.
	MaxCallDepth = 10_000
	// maxHeight bounds the sum of their bodies' heights, and so the goroutine's stack.
	maxHeight = 200_000
)

func (c *compiler) call(n *tree.Node) eval {
	if c.fast {
		if special := c.specialCall(n); special != nil {
			return special
		}
	}
	args := c.nodes(n.Args)
	return func(m *machine) graph.Value {
		base := len(m.args)
		for _, arg := range args {
			v := arg(m)
			m.args = append(m.args, v)
		}
		return m.applyFrom(n, base)
	}
}

// apply calls the function of n in the general way.
func (m *machine) apply(n *tree.Node, args ...graph.Value) graph.Value {
	base := len(m.args)
	m.args = append(m.args, args...)
	return m.applyFrom(n, base)
}

// applyFrom calls the function of n with the top of the stack of arguments, and pops that.
func (m *machine) applyFrom(n *tree.Node, base int) graph.Value {
	args := m.args[base:]
	for i := range args {
		if args[i].Kind() == graph.KindObject {
			args[i] = m.adopt(args[i])
		}
	}
	v, err := n.Func.Call(&m.Context, n.Classes, args)
	check(n, err)
	m.args = m.args[:base]
	return v
}

// A helper is compiled once for all its calls, some of which are compiled before it is complete.
type helper struct {
	frame   *frame
	body    eval
	justify justifier
}

func (c *compiler) helper(h *tree.Helper) *helper {
	if c.helpers[h] == nil {
		compiled := &helper{frame: newFrame(h.Params)}
		c.helpers[h] = compiled
		c.within(compiled.frame, func() { compiled.body = c.node(h.Body) })
	}
	return c.helpers[h]
}

func (c *compiler) invoke(n *tree.Node) eval {
	args, h := c.nodes(n.Args), c.helper(n.Helper)
	return func(m *machine) graph.Value { return m.invoke(n, args, h.frame, h.body) }
}

// invoke evaluates the arguments, and then body in a new frame that begins with them.
func (m *machine) invoke(n *tree.Node, args []eval, f *frame, body eval) graph.Value {
	m.tick()
	base, mark := len(m.args), m.temporary
	for _, arg := range args {
		v := arg(m)
		m.args = append(m.args, v)
	}
	outer, height := m.slots, n.Helper.Body.Height+1
	if m.depth >= MaxCallDepth || m.height+height > maxHeight {
		refusal := fmt.Sprintf("%s is called %d levels deep, which is the limit; does its recursion ever end?", n.Helper.Name, m.depth)
		panic(&failure{at: &n.Place, err: limitError(refusal), final: true})
	}
	m.slots = m.frame(n, f.size)
	for i, v := range m.args[base:] {
		m.bind(i, v)
	}
	m.args, m.depth, m.height = m.args[:base], m.depth+1, m.height+height
	v := body(m)
	for i := range m.slots {
		m.held -= m.slots[i].bytes
	}
	clear(m.slots)
	m.slots, m.depth, m.height = outer, m.depth-1, m.height-height
	if m.temporary-mark >= worthWeighing {
		kept := m.release(mark, v)
		m.temporary += kept
	}
	return v
}

// frame returns cleared slots for a call at the present depth.
func (m *machine) frame(n *tree.Node, size int) []slot {
	if m.depth == len(m.frames) {
		m.frames = append(m.frames, nil)
	}
	if len(m.frames[m.depth]) < size {
		m.chargeValues(n, 2*size)
		m.frames[m.depth] = make([]slot, size)
	}
	slots := m.frames[m.depth][:size]
	clear(slots) // a call that failed has not done so
	return slots
}
