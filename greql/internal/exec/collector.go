package exec

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

const (
	// smallSet is the size up to which a set is searched in order.
	smallSet = 8
	// maxScratch is the largest number of items that a collector copies, so as to keep their slice.
	maxScratch = 128
)

// A collector gathers the result of a running loop. Collectors are reused, so a loop allocates only
// its result. A quantifier just counts the bindings that decide it.
type collector struct {
	collecting
	items   []graph.Value
	set     graph.SetBuilder // takes the place of items once a set is large
	entries graph.MapBuilder
}

type collecting struct {
	node     *tree.Node
	yield    tree.Yield
	distinct bool // no member comes twice
	count    int
	limit    int // the count at which the loop stops
	doubts   int // the number of bound levels at which a condition has failed early

	goal    *Goal // of the query's outermost loop
	partial bool  // the result is to be absorbed by another collector
	skipped bool  // a value was not computed, as the goal did not want its key

	bytes     int64 // held by the result so far
	allocated int64 // the machine's count at the start
}

func (m *machine) openCollector(n *tree.Node, yield tree.Yield, limit int) *collector {
	if m.open == len(m.collectors) {
		m.collectors = append(m.collectors, &collector{})
	}
	out := m.collectors[m.open]
	out.collecting = collecting{node: n, yield: yield, limit: limit, allocated: m.allocated}
	m.out, m.open = out, m.open+1
	return out
}

// openPartial opens a collector for some of the bindings of the loop that whole collects.
func (m *machine) openPartial(whole *collecting) *collector {
	out := m.openCollector(whole.node, whole.yield, whole.limit)
	out.distinct, out.goal, out.doubts, out.partial = whole.distinct, whole.goal, whole.doubts, true
	return out
}

func (m *machine) closeCollector() {
	out := m.out
	if out.items = out.items[:0]; out.count > smallSet {
		out.set = graph.SetBuilder{}
	}
	if out.yield == tree.YieldMap {
		out.entries = graph.MapBuilder{}
	}
	m.held -= out.bytes
	if m.open--; m.open > 0 {
		m.out = m.collectors[m.open-1]
	}
}

// result closes the innermost collector and returns what it has gathered: a list for a table, and
// the count for a quantifier.
func (m *machine) result() (v graph.Value) {
	out := m.out
	switch {
	case out.yield >= tree.YieldCount:
		v = graph.Int(int64(out.count))
	case out.yield == tree.YieldMap:
		v = out.entries.Value()
	case out.yield != tree.YieldSet:
		v = graph.List(out.takeItems()...)
	case out.set.Len() > 0:
		v = out.set.Value()
	default:
		v = graph.DistinctSet(out.takeItems())
	}
	m.temporary += out.bytes
	m.closeCollector()
	return v
}

func (out *collector) takeItems() []graph.Value {
	items := out.items
	if len(items) > maxScratch {
		out.items = nil
		return items
	}
	own := make([]graph.Value, len(items))
	copy(own, items)
	return own
}

// hit counts bindings. Like add, put and absorb, it returns false once the result is complete.
func (out *collector) hit(n int) bool {
	out.count += n
	return out.count < out.limit
}

func (out *collector) add(m *machine, v graph.Value) bool {
	if out.goal != nil && !holdsElements(m, v) {
		return true
	}
	if out.yield != tree.YieldSet || out.distinct {
		out.items = append(roomy(out.items), v)
	} else if !out.addToSet(m, v) {
		return true
	}
	out.hold(m, v)
	return out.hit(1)
}

// roomy doubles a slice that is full. Append grows a long one by a quarter, which leaves more garbage.
func roomy[T any](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return slices.Grow(s, max(len(s), smallSet))
}

// expect makes room for about that many members.
func (out *collector) expect(members int) {
	if out.yield < tree.YieldMap {
		out.items = slices.Grow(out.items, members)
	}
}

func (out *collector) addToSet(m *machine, v graph.Value) bool {
	m.work += int64(len(v.Items()) >> 4)
	if out.set.Len() > 0 {
		return out.set.Add(v)
	}
	for _, item := range out.items {
		if item.Equal(v) {
			return false
		}
	}
	if out.items = append(out.items, v); len(out.items) > smallSet {
		for _, item := range out.items {
			out.set.Add(item)
		}
	}
	return true
}

func holdsElements(m *machine, v graph.Value) bool {
	m.tick()
	if v.IsElement() || v.Kind() == graph.KindObject {
		return true
	}
	for _, item := range v.Items() {
		if holdsElements(m, item) {
			return true
		}
	}
	return false
}

// wants reports whether the value for a key is needed.
func (out *collector) wants(key graph.Value) bool {
	if out.goal == nil || out.goal.Wanted(key) {
		return true
	}
	out.skipped = true
	return false
}

func (out *collector) put(m *machine, key, value graph.Value) bool {
	if out.count == 0 && out.goal == nil {
		out.entries.Grow(2)
	}
	switch {
	case out.goal != nil && IsEmptyCollection(value):
		return true
	case out.goal != nil && !out.partial:
		out.goal.Used = true
		if err := out.goal.Use(key, value); err != nil {
			panic(&failure{err: err, final: true})
		}
		return true
	case !out.entries.Put(key, value):
		out.holdAgain(m, value)
		return true
	}
	out.hold(m, key)
	out.hold(m, value)
	return out.hit(1)
}

// IsEmptyCollection reports whether an entry with this value is left out of a Goal's entries.
func IsEmptyCollection(v graph.Value) bool { return v.IsCollection() && v.Len() == 0 }

// absorb adds the result of a partial collector.
func (out *collector) absorb(m *machine, part graph.Value) bool {
	items := part.Items()
	m.work += int64(len(items) >> 4)
	switch {
	case out.yield >= tree.YieldCount:
		return out.hit(int(part.Int()))
	case out.yield == tree.YieldMap:
		for ; len(items) > 0; items = items[2:] {
			if out.wants(items[0]) && !out.put(m, items[0], items[1]) {
				return false
			}
		}
	default:
		for _, item := range items {
			if !out.add(m, item) {
				return false
			}
		}
	}
	return true
}

// hold accounts for a new member. Values share their parts, so the members of a result never count
// for more than was allocated while it was gathered.
func (out *collector) hold(m *machine, v graph.Value) {
	m.allocated += entryBytes
	bytes := int64(entryBytes)
	if kind := v.Kind(); kind == graph.KindString || kind >= graph.KindObject {
		bytes += weigh(v, max(0, m.allocated-out.allocated-out.bytes-entryBytes))
	}
	out.bytes += bytes
	if m.held += bytes; m.held > m.limit-m.temporary {
		raise(out.node, m.refusal())
	}
}

// holdAgain accounts for a value that replaces another in a map. The one that it replaces is not
// known any more, so a map that seems to have grown large is weighed anew.
func (out *collector) holdAgain(m *machine, v graph.Value) {
	bytes := weigh(v, max(0, m.allocated-out.allocated-out.bytes))
	out.bytes += bytes
	if m.held += bytes; m.held <= m.limit-m.temporary {
		return
	}
	whole := out.entries.Value()
	out.entries.Grow(whole.Len())
	for key, value := range whole.Entries() {
		out.entries.Put(key, value)
	}
	bytes = weigh(whole, out.bytes) + int64(whole.Len())*entryBytes
	if bytes > out.bytes-out.bytes/8 {
		raise(out.node, m.refusal())
	}
	m.held += bytes - out.bytes
	out.bytes = bytes
}
