package exec

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// maxCulprits is the number of bindings that a Reason shows.
const maxCulprits = 5

// A Reason says why an expression is not true.
type Reason struct {
	At       *source.Error
	Detail   *source.Error // what is false inside a forall, for its first culprit
	Culprits [][]Binding
	More     bool
}

// A Binding is a variable with its value.
type Binding struct {
	Name  string
	Value graph.Value
}

// A justifier fills in the reason why an expression, which is known not to be true, is not.
type justifier func(*machine, *Reason)

// Why explains justified code. It returns nil if that gives true.
func (c *Code) Why(ctx context.Context, g *txn.Graph) (*Reason, error) {
	if v, err := c.Run(ctx, g, nil, nil); err != nil || isTrue(v) {
		return nil, err
	}
	r := &Reason{}
	_, err := c.finish(c.start(ctx, g, nil), r.by(c.justify))
	return r, err
}

func (r *Reason) by(justify justifier) eval {
	return func(m *machine) graph.Value {
		justify(m, r)
		return graph.Value{}
	}
}

func (c *compiler) justifier(n *tree.Node) justifier {
	if c.justifiers[n] == nil {
		c.justifiers[n] = c.justifyOperation(n)
	}
	return c.justifiers[n]
}

func (c *compiler) justifyOperation(n *tree.Node) justifier {
	switch {
	case n.Op == tree.OpDef:
		return c.justifier(n.Def.Body)
	case n.Op == tree.OpAnd:
		return c.justifyChoice(n.Args[0], n.Args[1], n.Args[0])
	case n.Op == tree.OpIf:
		return c.justifyChoice(n.Args[0], n.Args[1], n.Args[2])
	case n.Op == tree.OpOn:
		subgraph, body := c.subgraph(n), c.justifier(n.Args[1])
		return func(m *machine, r *Reason) { m.on(subgraph(m), r.by(body)) }
	case n.Op == tree.OpInvoke:
		return c.justifyHelper(n)
	case n.Op == tree.OpLoop && n.Loop.Yield == tree.ForAll:
		return c.justifyForAll(n)
	}
	value, detail := c.node(n), c.detail(n)
	return func(m *machine, r *Reason) {
		if v := value(m); isFalse(v) {
			r.At = n.Place.Whole("%s is false%s", n.Place, detail(m))
		} else {
			r.At = n.Place.Whole("%s is %s, not true", n.Place, v.Brief())
		}
	}
}

func (c *compiler) justifyChoice(condition, ifTrue, otherwise *tree.Node) justifier {
	test, first, second := c.node(condition), c.justifier(ifTrue), c.justifier(otherwise)
	return func(m *machine, r *Reason) {
		if isTrue(test(m)) {
			first(m, r)
		} else {
			second(m, r)
		}
	}
}

func (c *compiler) justifyHelper(n *tree.Node) justifier {
	args, h := c.nodes(n.Args), c.helper(n.Helper)
	if h.justify == nil {
		h.justify = func(*machine, *Reason) {} // ends a recursion of the compiler
		c.within(h.frame, func() { h.justify = c.justifier(n.Helper.Body) })
	}
	return func(m *machine, r *Reason) { m.invoke(n, args, h.frame, r.by(h.justify)) }
}

func (c *compiler) justifyForAll(n *tree.Node) justifier {
	l := n.Loop
	levels, body, inside := c.nest(l), c.node(l.Result), c.justifier(l.Result)
	return func(m *machine, r *Reason) {
		r.At = n.Place.Whole("%s is false", n.Place)
		run := levels.link(func(m *machine) bool {
			if !isFalse(body(m)) {
				return true
			}
			var bindings []Binding
			for i, lv := range levels.levels {
				bindings = append(bindings, Binding{l.Levels[i].Var.Name, m.slots[lv.slot].value})
			}
			var inner Reason
			inside(m, &inner)
			return r.addCulprits(bindings, &inner)
		})
		// The evaluation stopped at the first culprit. A later binding may fail, which just ends the list.
		_, _ = m.try(func(m *machine) graph.Value {
			m.openCollector(n, tree.YieldCount, math.MaxInt)
			run(m)
			return m.result()
		})
	}
}

// addCulprits adds a binding that breaks a forall, once with each that breaks a forall inside it.
func (r *Reason) addCulprits(bindings []Binding, inner *Reason) (room bool) {
	if r.Detail == nil {
		if r.Detail = inner.Detail; r.Detail == nil {
			r.Detail = inner.At
		}
	}
	if len(inner.Culprits) == 0 {
		inner.Culprits = [][]Binding{nil}
	}
	for _, more := range inner.Culprits {
		if len(r.Culprits) == maxCulprits {
			r.More = true
			return false
		}
		r.Culprits = append(r.Culprits, slices.Concat(bindings, more))
	}
	r.More = inner.More
	return !r.More
}

// detail compiles what can be added to "is false": the operands of a comparison, or how exists! failed.
func (c *compiler) detail(n *tree.Node) func(*machine) string {
	if n.Op == tree.OpLoop && n.Loop.Yield == tree.ExistsOne {
		run := c.nest(n.Loop).link(c.emit(n.Loop))
		return func(m *machine) string {
			m.openCollector(n, tree.YieldCount, 2)
			if run(m); m.result().Int() == 0 {
				return ": there is none"
			}
			return ": there are several"
		}
	}
	operators := map[string]string{"equals": "=", "nequals": "<>", "leThan": "<", "leEqual": "<=", "grThan": ">", "grEqual": ">="}
	if n.Op != tree.OpCall || operators[n.Func.Name] == "" {
		return func(*machine) string { return "" }
	}
	left, right := c.node(n.Args[0]), c.node(n.Args[1])
	return func(m *machine) string {
		return fmt.Sprintf(": %s %s %s", left(m).Brief(), operators[n.Func.Name], right(m).Brief())
	}
}
