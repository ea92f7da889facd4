package exec

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// specialCall returns quicker code for a call of a common function, or nil. Such code handles the
// usual operands, and leaves all others, and so every error, to the function itself.
func (c *compiler) specialCall(n *tree.Node) eval {
	switch len(n.Args) {
	case 1:
		return c.specialUnary(n)
	case 2:
		return c.specialBinary(n)
	}
	return nil
}

func (c *compiler) specialUnary(n *tree.Node) eval {
	operand := c.node(n.Args[0])
	switch n.Func.Name {
	case "not":
		return func(m *machine) graph.Value {
			x := operand(m)
			if x.Kind() == graph.KindBoolean {
				return graph.Boolean(!x.Bool())
			}
			return m.apply(n, x)
		}
	case "count":
		return func(m *machine) graph.Value {
			x := operand(m)
			if x.IsCollection() {
				return graph.Int(int64(len(x.Items())))
			}
			return m.apply(n, x)
		}
	case "hasType":
		return hasType(n, operand)
	case "alpha", "startVertex":
		return end(n, operand, false)
	case "omega", "endVertex":
		return end(n, operand, true)
	case "outDegree":
		return degree(n, operand, graph.Out)
	case "inDegree":
		return degree(n, operand, graph.In)
	case "degree":
		return degree(n, operand, graph.Both)
	}
	return nil
}

func hasType(n *tree.Node, operand eval) eval {
	if n.Classes == nil {
		return nil
	}
	classes := *n.Classes
	return func(m *machine) graph.Value {
		x := operand(m)
		if x.Home() == m.home {
			if m.reads != nil {
				m.reads.NoteElement(x.Element())
			}
			if class := m.graph.ClassID(x.Element()); class != 0 {
				return graph.Boolean(classes.Has(class))
			}
		}
		return m.apply(n, x)
	}
}

func end(n *tree.Node, operand eval, atOmega bool) eval {
	return func(m *machine) graph.Value {
		x := operand(m)
		if x.Kind() == graph.KindEdge && x.Home() == m.home {
			v, omega := m.ends(x.Edge())
			if atOmega {
				v = omega
			}
			if v != 0 {
				return m.home.Vertex(v)
			}
		}
		return m.apply(n, x)
	}
}

func (m *machine) ends(e graph.Edge) (alpha, omega graph.Vertex) {
	if m.reads != nil {
		m.reads.NoteElement(e.Element())
	}
	return m.graph.Ends(e)
}

func degree(n *tree.Node, operand eval, d graph.Direction) eval {
	return func(m *machine) graph.Value {
		x := operand(m)
		if m.isOwnVertex(x) {
			// Without incidences the vertex may be gone, which is for the function to judge.
			if count := m.View.Degree(x.Vertex(), d, n.Classes); count > 0 || m.graph.Exists(x.Element()) {
				if n.Classes != nil {
					m.work += int64(count >> 4)
				}
				return graph.Int(int64(count))
			}
		}
		return m.apply(n, x)
	}
}

// isOwnVertex reports whether x is a vertex of the query's graph, and all of that graph is in view.
func (m *machine) isOwnVertex(x graph.Value) bool {
	return x.Kind() == graph.KindVertex && x.Home() == m.home && m.View.Sub == nil
}

func (c *compiler) specialBinary(n *tree.Node) eval {
	left, right := c.node(n.Args[0]), c.node(n.Args[1])
	switch n.Func.Name {
	case "equals":
		return equality(n, left, right, true)
	case "nequals":
		return equality(n, left, right, false)
	case "leThan":
		return comparison(n, left, right, true, false, false)
	case "leEqual":
		return comparison(n, left, right, true, true, false)
	case "grThan":
		return comparison(n, left, right, false, false, true)
	case "grEqual":
		return comparison(n, left, right, false, true, true)
	case "add":
		return arithmetic(n, left, right, func(a, b int32) int32 { return a + b })
	case "sub":
		return arithmetic(n, left, right, func(a, b int32) int32 { return a - b })
	case "mul":
		return arithmetic(n, left, right, func(a, b int32) int32 { return a * b })
	case "mod":
		return func(m *machine) graph.Value {
			a, b := left(m), right(m)
			if a.Kind() == graph.KindInteger && b.Kind() == graph.KindInteger && b.Int() > 0 {
				return graph.Integer(int32(a.Int()) % int32(b.Int()))
			}
			return m.apply(n, a, b)
		}
	case "get":
		return func(m *machine) graph.Value {
			x, i := left(m), right(m)
			if (x.Kind() == graph.KindList || x.Kind() == graph.KindSet || x.Kind() == graph.KindTuple) && i.Kind() == graph.KindInteger {
				if items := x.Items(); uint64(i.Int()) < uint64(len(items)) {
					return items[i.Int()]
				}
			}
			return m.apply(n, x, i)
		}
	}
	return nil
}

func equality(n *tree.Node, left, right eval, equal bool) eval {
	if k := n.Args[1].Value; n.Args[1].Op == tree.OpConst && k.Kind() == graph.KindInteger {
		return func(m *machine) graph.Value {
			a := left(m)
			if a.Kind() == graph.KindInteger {
				return graph.Boolean((a.Int() == k.Int()) == equal)
			}
			return m.apply(n, a, k)
		}
	}
	return func(m *machine) graph.Value {
		a, b := left(m), right(m)
		if a.Kind() == b.Kind() {
			switch a.Kind() {
			case graph.KindBoolean, graph.KindInteger, graph.KindLong, graph.KindVertex, graph.KindEdge:
				return graph.Boolean((a.Int() == b.Int() && a.Home() == b.Home()) == equal)
			case graph.KindString:
				return graph.Boolean((a.Text() == b.Text()) == equal)
			default:
			}
		}
		return m.apply(n, a, b)
	}
}

// comparison is given the results for a left operand that is less than, the same as and greater than the right.
func comparison(n *tree.Node, left, right eval, less, same, greater bool) eval {
	return func(m *machine) graph.Value {
		a, b := left(m), right(m)
		if isWhole(a) && isWhole(b) {
			return graph.Boolean(less && a.Int() < b.Int() || same && a.Int() == b.Int() || greater && a.Int() > b.Int())
		}
		return m.apply(n, a, b)
	}
}

func isWhole(v graph.Value) bool { return v.Kind() == graph.KindInteger || v.Kind() == graph.KindLong }

func arithmetic(n *tree.Node, left, right eval, operate func(a, b int32) int32) eval {
	return func(m *machine) graph.Value {
		a, b := left(m), right(m)
		if a.Kind() == graph.KindInteger && b.Kind() == graph.KindInteger {
			return graph.Integer(operate(int32(a.Int()), int32(b.Int())))
		}
		return m.apply(n, a, b)
	}
}
