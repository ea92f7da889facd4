package exec

import (
	"math"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// A visitor takes the next member of a range, and returns false if it wants no more.
type visitor func(*machine, graph.Value) bool

// A stream passes the members of a range to a visitor, and returns false if that stopped it.
type stream func(*machine, visitor) bool

// stream compiles a range. Where it can, it builds no collection.
func (c *compiler) stream(n *tree.Node) stream {
	if n.Op == tree.OpExtent {
		return extent(n)
	}
	if c.fast && !n.Effects {
		switch d, incidences := n.Incidences(); {
		case incidences:
			return incidencesOf(n, c.node(n.Args[0]), d)
		case n.Op == tree.OpForward || n.Op == tree.OpBackward:
			return c.searchStream(n)
		case n.Op == tree.OpRange:
			return numbersBetween(n, c.node(n.Args[0]), c.node(n.Args[1]))
		}
	}
	values := c.node(n)
	return func(m *machine, visit visitor) bool { return m.each(values(m), visit) }
}

// each walks a list or a set. Any other value is a range of one.
func (m *machine) each(v graph.Value, visit visitor) bool {
	if !isRange(v) {
		return visit(m, v)
	}
	for _, item := range v.Items() {
		if !visit(m, item) {
			return false
		}
	}
	return true
}

func isRange(v graph.Value) bool { return v.Kind() == graph.KindList || v.Kind() == graph.KindSet }

func extent(n *tree.Node) stream {
	return func(m *machine, visit visitor) bool {
		going := true
		m.View.Members(n.Kind, n.Classes, 1, func(el graph.Element) bool {
			going = visit(m, m.home.Element(el))
			return going
		})
		return going
	}
}

func incidencesOf(n *tree.Node, vertex eval, d graph.Direction) stream {
	return func(m *machine, visit visitor) bool {
		v := vertex(m)
		if !m.isOwnVertex(v) || d == graph.Both {
			return m.each(m.apply(n, v), visit)
		}
		batch, more := m.graph.IncidenceBatch(v.Vertex(), d, 0)
		m.noteIncidences(v.Vertex(), d, n.Classes, batch, more)
		for i := 1; ; i++ {
			m.work += int64(len(batch) >> 4)
			for _, inc := range batch {
				if (n.Classes == nil || n.Classes.Has(inc.Class)) && !visit(m, m.home.Edge(inc.Edge)) {
					return false
				}
			}
			if !more {
				return true
			}
			batch, more = m.graph.IncidenceBatch(v.Vertex(), d, i)
		}
	}
}

// noteIncidences records a read of one side of v, given its first batch.
func (m *machine) noteIncidences(v graph.Vertex, side graph.Direction, classes *graph.ClassSet, first []graph.Incidence, more bool) {
	if m.reads != nil {
		degree := len(first)
		if more {
			degree = math.MaxInt
		}
		m.reads.NoteIncidences(v, side, classes, degree)
	}
}

func numbersBetween(n *tree.Node, first, last eval) stream {
	return func(m *machine, visit visitor) bool {
		a, b := first(m), last(m)
		if a.Kind() != graph.KindInteger || b.Kind() != graph.KindInteger {
			return true
		}
		step := int64(1)
		if a.Int() > b.Int() {
			step = -1
		}
		// A list that could not be built is refused here too, rather than walked for minutes.
		if count := (b.Int()-a.Int())*step + 1; count*valueBytes > m.limit {
			raise(n, m.refusal())
		}
		for i := a.Int(); i != b.Int()+step; i += step {
			if !visit(m, graph.Integer(int32(i))) {
				return false
			}
		}
		return true
	}
}

// gather compiles an extent or a search as a set.
func (c *compiler) gather(n *tree.Node) eval {
	members := c.stream(n)
	return func(m *machine) graph.Value {
		out := m.openCollector(n, tree.YieldSet, math.MaxInt)
		out.distinct = true
		members(m, collect)
		return m.result()
	}
}

func collect(m *machine, v graph.Value) bool {
	m.tick()
	return m.out.add(m, v)
}

func tally(m *machine, _ graph.Value) bool {
	m.tick()
	return m.out.hit(1)
}

// countUpTo counts the members of a stream, and stops at the limit.
func (m *machine) countUpTo(n *tree.Node, members stream, limit int) int {
	out := m.openCollector(n, tree.YieldCount, limit)
	members(m, tally)
	count := out.count
	m.closeCollector()
	return count
}

// count compiles the size of an extent or a search.
func (c *compiler) count(n *tree.Node) eval {
	if n.Op == tree.OpExtent {
		return func(m *machine) graph.Value { return graph.Int(int64(m.View.Count(n.Kind, n.Classes))) }
	}
	if n.Path.Step == nil {
		return c.searchCount(n)
	}
	members := c.stream(n)
	return func(m *machine) graph.Value { return graph.Int(int64(m.countUpTo(n, members, math.MaxInt))) }
}

// isEmpty compiles the test of an extent or a search.
func (c *compiler) isEmpty(n *tree.Node) eval {
	if n.Op == tree.OpExtent {
		return func(m *machine) graph.Value { return graph.Boolean(m.View.Count(n.Kind, n.Classes) == 0) }
	}
	members := c.stream(n)
	return func(m *machine) graph.Value { return graph.Boolean(m.countUpTo(n, members, 1) == 0) }
}

// only compiles theElement of an extent or a search.
func (c *compiler) only(n *tree.Node) eval {
	members := c.stream(n.Args[0])
	return func(m *machine) graph.Value {
		out := m.openCollector(n, tree.YieldSet, math.MaxInt)
		out.distinct = true
		members(m, collect)
		if out.count != 1 {
			return m.apply(n, m.result())
		}
		v := out.items[0]
		m.closeCollector()
		return v
	}
}
