package exec

import (
	"math"
	"math/bits"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// A hasher computes the keys of a range's members, and the probes that are compared with them.
// Tables are keyed by the hash alone, since the conditions are tested on every candidate anyway.
type hasher struct {
	slot         int
	keys, probes []eval
	undefined    bool // members with an undefined key are candidates for every probe
}

// A filing says where a member belongs in a table.
type filing uint8

const (
	nowhere    filing = iota // it can never meet the conditions
	everywhere               // it is a candidate for every probe
	byHash
)

// hash combines the values of keys or probes, up to the first that fails or is undefined.
func (m *machine) hash(parts []eval) (sum uint64, defined bool, failed *failure) {
	for _, part := range parts {
		v, failed := m.try(part)
		if !v.IsDefined() {
			return 0, false, failed
		}
		if v.IsNumber() {
			v = graph.Double(v.Float() + 0) // = widens numbers, and takes -0.0 for 0.0
		}
		m.work += int64(len(v.Items()) >> 4)
		sum = bits.RotateLeft64(sum, 21) ^ v.Hash()
	}
	return sum, true, nil
}

func (h *hasher) file(m *machine, member graph.Value) (uint64, filing) {
	m.tick()
	m.bind(h.slot, member)
	mark := m.temporary
	sum, defined, failed := m.hash(h.keys)
	m.temporary = mark
	switch {
	case defined:
		return sum, byHash
	case failed == nil && h.undefined, failed != nil && failed.isLimit():
		return 0, everywhere
	}
	return 0, nowhere
}

func (c *compiler) hashAccess(l *tree.Level, a *tree.Access) access {
	h := &hasher{c.slot(l.Var), c.nodes(a.Keys), c.nodes(a.Probes), a.Undefined}
	facts := l.TableFacts(a)
	if c.remembers(&facts) && l.Range.Op == tree.OpExtent {
		return c.keptTable(h, l.Range)
	}
	members := c.stream(l.Range)
	build := func(m *machine) graph.Value { return graph.Wrap(h.build(m, l.Range, members)) }
	table := c.memo(&facts, c.building("build the hash table", build))
	first := c.firstTime(&facts) // building costs a few walks of the range, so the first probe just walks it
	return func(m *machine, visit visitor) (going, ok bool) {
		if first(m) {
			return false, false
		}
		sum, defined, _ := m.hash(h.probes)
		if !defined {
			return false, false
		}
		v, failed := m.try(table)
		if failed != nil {
			return false, false
		}
		t, _ := v.Object().(*hashTable)
		if t.abandoned {
			return false, false
		}
		return t.each(m, sum, visit), true
	}
}

// firstTime returns a test that is true once for each binding of the free variables. It is never true
// for what rounds remember: a binding that walked the whole range would depend on all of it.
func (c *compiler) firstTime(f *tree.Facts) func(*machine) bool {
	if c.remembers(f) {
		return func(*machine) bool { return false }
	}
	mark := c.memo(f, func(m *machine) graph.Value { return graph.Long(int64(m.stamp())) })
	return func(m *machine) bool {
		before := m.clock
		return uint64(mark(m).Int()) > before
	}
}

// A hashTable holds the members of a range in chains that keep the range's order. It is an Object
// only so that a slot can hold it.
type hashTable struct {
	members    []graph.Value
	links      []link   // by member
	heads      []uint32 // positions plus one
	everywhere []uint32 // positions
	abandoned  bool     // it could not be built
}

type link struct{ hash, next uint32 }

func (*hashTable) KindName() string                { return "HashTable" }
func (t *hashTable) String() string                { return t.KindName() }
func (t *hashTable) Equal(other graph.Object) bool { return other == t }
func (t *hashTable) Plain() graph.Value            { return graph.List(t.members...) }

// build makes a table. One that fails, as for want of memory, is abandoned and not tried again.
func (h *hasher) build(m *machine, n *tree.Node, members stream) *hashTable {
	list, failed := m.try(func(m *machine) graph.Value {
		m.openCollector(n, tree.YieldList, math.MaxInt32)
		members(m, collect)
		return m.result()
	})
	if failed != nil || m.temporary+m.held > m.limit/2 {
		return &hashTable{abandoned: true}
	}
	t := &hashTable{members: list.Items(), links: make([]link, list.Len())}
	t.heads = make([]uint32, 1<<bits.Len(uint(list.Len())))
	for i, member := range slices.Backward(t.members) {
		switch sum, where := h.file(m, member); where {
		case byHash:
			head := &t.heads[sum&uint64(len(t.heads)-1)]
			t.links[i], *head = link{uint32(sum >> 32), *head}, uint32(i+1)
		case everywhere:
			t.everywhere = append(t.everywhere, uint32(i))
		case nowhere:
		}
	}
	slices.Reverse(t.everywhere)
	return t
}

func (t *hashTable) each(m *machine, sum uint64, visit visitor) bool {
	others := t.everywhere
	for at := t.heads[sum&uint64(len(t.heads)-1)]; at != 0; at = t.links[at-1].next {
		if t.links[at-1].hash != uint32(sum>>32) {
			continue
		}
		for ; len(others) > 0 && others[0] < at; others = others[1:] {
			if !visit(m, t.members[others[0]]) {
				return false
			}
		}
		if !visit(m, t.members[at-1]) {
			return false
		}
	}
	for _, i := range others {
		if !visit(m, t.members[i]) {
			return false
		}
	}
	return true
}
