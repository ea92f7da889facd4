package exec

import (
	"fmt"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
	"github.com/tgdb/tgdb/greql/internal/view"
)

// An eval is a compiled expression.
type eval func(*machine) graph.Value

// A frame is the layout of the slots of the query, of a helper or of a path description's value.
type frame struct {
	size        int
	variables   map[*tree.Var]int
	definitions map[*tree.Def]eval
	compiled    map[*tree.Node]eval
}

// newFrame returns a frame whose first slots hold the given variables.
func newFrame(first []*tree.Var) *frame {
	f := &frame{variables: map[*tree.Var]int{}, definitions: map[*tree.Def]eval{}, compiled: map[*tree.Node]eval{}}
	for _, v := range first {
		f.slot(v)
	}
	return f
}

func (f *frame) slot(v *tree.Var) int {
	if _, ok := f.variables[v]; !ok {
		f.variables[v] = f.newSlot()
	}
	return f.variables[v]
}

func (f *frame) newSlot() int {
	f.size++
	return f.size - 1
}

type compiler struct {
	*frame  // that of the expression being compiled
	code    *Code
	program *tree.Program
	mode    Mode
	fast    bool
	helpers map[*tree.Helper]*helper

	step       *Step // the step being compiled, if steps are measured
	justifiers map[*tree.Node]justifier

	// The hooks of a path description's value may run in another query. They are compiled by a
	// portable compiler, whose code keeps all its state in its own frames.
	portable     *compiler
	descriptions map[*tree.Path]*description
}

func newCompiler(code *Code, mode Mode) *compiler {
	return &compiler{frame: code.frame, code: code, program: code.program, mode: mode, fast: code.program.Planned, helpers: map[*tree.Helper]*helper{}}
}

// within compiles in another frame.
func (c *compiler) within(f *frame, compile func()) {
	outer := c.frame
	c.frame = f
	compile()
	c.frame = outer
}

func (c *compiler) nodes(nodes []*tree.Node) []eval {
	evals := make([]eval, len(nodes))
	for i, n := range nodes {
		evals[i] = c.node(n)
	}
	return evals
}

// node compiles n, which may be nil.
func (c *compiler) node(n *tree.Node) eval {
	if n != nil && c.compiled[n] == nil {
		c.compiled[n] = c.translate(n)
	}
	return c.compiled[n]
}

func (c *compiler) translate(n *tree.Node) eval {
	switch n.Op {
	case tree.OpConst:
		v := n.Value
		return func(*machine) graph.Value { return v }
	case tree.OpVar:
		index := c.slot(n.Var)
		return func(m *machine) graph.Value { return m.slots[index].value }
	case tree.OpDef:
		return c.definition(n.Def)
	case tree.OpGlobal:
		return global(n.Global)
	case tree.OpExtent:
		return c.described(func() eval { return c.gather(n) }, "all of %s", n.Place)
	case tree.OpCall:
		return c.call(n)
	case tree.OpInvoke:
		return c.described(func() eval { return c.invoke(n) }, "call %s", n.Place)
	case tree.OpAnd, tree.OpOr:
		return c.connective(n)
	case tree.OpIf:
		return c.conditional(n)
	case tree.OpMember:
		return c.member(n)
	case tree.OpList, tree.OpSet, tree.OpTuple, tree.OpMap:
		return c.collection(n)
	case tree.OpRecord:
		return c.record(n)
	case tree.OpRange:
		return c.numbers(n)
	case tree.OpOn:
		subgraph, body := c.subgraph(n), c.node(n.Args[1])
		return func(m *machine) graph.Value { return m.on(subgraph(m), body) }
	case tree.OpLoop:
		return c.described(func() eval { return c.loop(n) }, "%s", loopLabel{n})
	case tree.OpPath:
		return c.description(n)
	case tree.OpForward, tree.OpBackward:
		return c.described(func() eval { return c.search(n) }, "search %s", n.Place)
	case tree.OpReaches:
		return c.described(func() eval { return c.reaches(n) }, "search until found %s", n.Place)
	case tree.OpCount:
		return c.described(func() eval { return c.count(n.Args[0]) }, "count without collecting %s", n.Args[0].Place)
	case tree.OpIsEmpty:
		return c.described(func() eval { return c.isEmpty(n.Args[0]) }, "look for a first member of %s", n.Args[0].Place)
	case tree.OpOnly:
		return c.described(func() eval { return c.only(n) }, "take the only member of %s", n.Args[0].Place)
	}
	panic(fmt.Sprintf("exec: unexpected operation %d", n.Op))
}

func global(g *tree.Global) eval {
	if g.Supply == nil {
		return func(*machine) graph.Value { return g.Value }
	}
	return func(m *machine) graph.Value {
		m.refuseAsWorker()
		return g.Supply()
	}
}

// connective compiles and and or. The function behind the operator sees to operands that are not Boolean.
func (c *compiler) connective(n *tree.Node) eval {
	left, right, decisive := c.node(n.Args[0]), c.node(n.Args[1]), n.Op == tree.OpOr
	return func(m *machine) graph.Value {
		a := left(m)
		if a.Kind() == graph.KindBoolean && a.Bool() == decisive {
			return a
		}
		b := right(m)
		if a.Kind() == graph.KindBoolean && b.Kind() == graph.KindBoolean {
			return b
		}
		return m.apply(n, a, b)
	}
}

func (c *compiler) conditional(n *tree.Node) eval {
	condition := n.Args[0]
	test, then, otherwise := c.node(condition), c.node(n.Args[1]), c.node(n.Args[2])
	return func(m *machine) graph.Value {
		if decide(condition, test(m)) {
			return then(m)
		}
		return otherwise(m)
	}
}

// subgraph compiles the first operand of `on`.
func (c *compiler) subgraph(on *tree.Node) func(*machine) *view.Subgraph {
	operand := c.node(on.Args[0])
	return func(m *machine) *view.Subgraph {
		v := operand(m)
		s, ok := view.SubgraphOf(v)
		if !ok {
			fail(on.Args[0], "on needs a subgraph, such as vertexSetSubgraph(s), not %s", v.KindName())
		}
		return s
	}
}

func (m *machine) on(s *view.Subgraph, body eval) graph.Value {
	outer, entered := m.View, m.entered
	defer func() { m.View, m.entered = outer, entered }()
	m.View, m.entered = outer.On(s), m.stamp()
	return body(m)
}
