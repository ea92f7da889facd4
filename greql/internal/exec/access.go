package exec

import (
	"math"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// An access passes the candidates of a level to a visitor, in the order of the level's range. If it
// is not ok, it has visited none, and the whole range must be walked.
type access func(*machine, visitor) (going, ok bool)

// A finder appends the handles of candidates, in any order and perhaps repeated or of other classes.
type finder func(m *machine, handles []uint32) (found []uint32, ok bool)

func (c *compiler) access(l *tree.Level, a *tree.Access) access {
	switch a.Method {
	case tree.Hash:
		return c.hashAccess(l, a)
	case tree.Filtered:
		return c.filtered(a.Probes[0])
	default:
	}
	extent := l.Range
	find := c.finder(a, extent)
	if a.Few {
		find = whileFew(find, c.newSlot())
	}
	return func(m *machine, visit visitor) (going, ok bool) {
		scratch := m.takeHandles()
		handles, ok := find(m, scratch)
		if !ok {
			m.spareHandles = append(m.spareHandles, scratch)
			return false, false
		}
		m.work += int64(len(handles) >> 2)
		slices.Sort(handles)
		going = true
		for _, handle := range slices.Compact(handles) {
			el := extent.Kind.Element(handle)
			if extent.Classes.Has(m.View.ClassID(el)) && (m.View.Sub == nil || m.View.Sub.Has(el)) {
				if going = visit(m, m.home.Element(el)); !going {
					break
				}
			}
		}
		m.spareHandles = append(m.spareHandles, handles)
		return going, true
	}
}

// filtered walks a list that is computed once. Outside rounds the first run does without, as it may be
// the only one.
func (c *compiler) filtered(n *tree.Node) access {
	var build eval
	c.inStep(nil, func() { build = c.node(n.Plain()) })
	list, first := c.memo(&n.Facts, c.building("list the members that pass", build)), c.firstTime(&n.Facts)
	return func(m *machine, visit visitor) (going, ok bool) {
		if first(m) {
			return false, false
		}
		members, failed := m.try(list)
		return failed == nil && m.each(members, visit), failed == nil
	}
}

// fewCandidates is what an access that is meant for few may find.
const fewCandidates = 32

// whileFew gives a finder up, and notes that in a slot, once it has found more than a few.
func whileFew(find finder, refused int) finder {
	return func(m *machine, handles []uint32) ([]uint32, bool) {
		if isTrue(m.slots[refused].value) {
			return nil, false
		}
		handles, ok := find(m, handles)
		m.slots[refused].value = graph.Boolean(len(handles) > fewCandidates)
		return handles, ok && len(handles) <= fewCandidates
	}
}

func (m *machine) takeHandles() []uint32 {
	last := len(m.spareHandles) - 1
	if last < 0 {
		return nil
	}
	handles := m.spareHandles[last]
	m.spareHandles = m.spareHandles[:last]
	return handles[:0]
}

func (c *compiler) finder(a *tree.Access, extent *tree.Node) finder {
	switch a.Method {
	case tree.Index, tree.IndexRange:
		return c.indexFinder(a, extent)
	case tree.Navigate:
		return c.navigator(a.Probes[0], extent)
	default:
	}
	probe := c.node(a.Probes[0])
	return func(m *machine, handles []uint32) ([]uint32, bool) {
		switch v, _ := m.try(probe); {
		case a.Method == tree.Identity && v.IsDefined():
			return m.appendOwn(handles, extent.Kind, v), true
		case a.Method == tree.Among && isRange(v):
			return m.appendOwn(handles, extent.Kind, v.Items()...), true
		case a.Method == tree.ByID && isWhole(v):
			return m.appendByID(handles, extent, v.Int()), true
		case a.Method == tree.Leaving && m.isOwnVertex(v):
			return m.appendEdges(handles, v.Vertex(), graph.Out, extent.Classes), true
		case a.Method == tree.Entering && m.isOwnVertex(v):
			return m.appendEdges(handles, v.Vertex(), graph.In, extent.Classes), true
		}
		return nil, false
	}
}

// appendOwn appends those of the values that are vertices, or normal edges, of the query's graph.
func (m *machine) appendOwn(handles []uint32, kind graph.ElementKind, values ...graph.Value) []uint32 {
	for _, v := range values {
		if v.Home() == m.home && v.Element().Kind() == kind && (kind == graph.VertexElement || v.Edge() > 0) {
			handles = append(handles, v.Element().Handle())
		}
	}
	return handles
}

func (m *machine) appendByID(handles []uint32, extent *tree.Node, id int64) []uint32 {
	if el := m.graph.ByID(extent.Kind, id); el != 0 {
		return append(handles, el.Handle())
	}
	if m.reads != nil {
		m.reads.Extent(m.graph, *extent.Classes)
	}
	return handles
}

func (m *machine) appendEdges(handles []uint32, v graph.Vertex, d graph.Direction, classes *graph.ClassSet) []uint32 {
	m.View.Incidences(v, d, classes, func(inc graph.Incidence) bool {
		handles = append(handles, uint32(inc.Edge.Normal()))
		return true
	})
	return handles
}

// navigator finds vertices by a search. If that starts at a hub and the range is small, testing each
// member of the range costs less, as such a test also searches from the member's end.
func (c *compiler) navigator(search, extent *tree.Node) finder {
	plain := search.Plain()
	start, members := c.node(plain.Args[0]), c.stream(search)
	direction := graph.Both
	if s := plain.Path.Step; s != nil && plain.Op == tree.OpForward {
		direction = s.Direction
	} else if s != nil {
		direction = opposite(s.Direction)
	}
	gather := func(m *machine) graph.Value {
		if from := start(m); m.isOwnVertex(from) {
			degree := m.graph.Degree(from.Vertex(), direction)
			if degree > fewIncidences && degree/8 > m.graph.Count(*extent.Classes) {
				return graph.Boolean(false)
			}
		}
		members(m, collect)
		return graph.Boolean(true)
	}
	return func(m *machine, handles []uint32) ([]uint32, bool) {
		out := m.openCollector(search, tree.YieldList, math.MaxInt)
		done, _ := m.try(gather)
		handles = m.appendOwn(handles, extent.Kind, out.items...)
		m.closeCollector()
		return handles, isTrue(done)
	}
}

// indexFinder asks an attribute index. Reads of an index cannot be recorded, so a round does without.
func (c *compiler) indexFinder(a *tree.Access, extent *tree.Node) finder {
	probes, refused := c.nodes(a.Probes), c.newSlot()
	return func(m *machine, _ []uint32) ([]uint32, bool) {
		if m.reads != nil || isTrue(m.slots[refused].value) {
			return nil, false
		}
		index := m.graph.IndexFor(*extent.Classes, a.Attribute)
		if index == nil {
			m.slots[refused].value = graph.Boolean(true)
			return nil, false
		}
		var bounds [2]graph.Value
		for i, probe := range probes {
			if probe == nil {
				continue
			}
			if bounds[i], _ = m.try(probe); !bounds[i].IsDefined() {
				return nil, false
			}
		}
		if a.Method == tree.Index {
			bounds[1] = bounds[0]
		}
		if a.Implied != nil && !isWhole(bounds[0]) {
			return nil, false
		}
		return index.Candidates(bounds[0], bounds[1])
	}
}
