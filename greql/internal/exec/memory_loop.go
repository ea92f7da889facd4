package exec

import (
	"math"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
	"github.com/tgdb/tgdb/greql/internal/watch"
)

// A keptLoop remembers what each member of a loop's outermost range has added to the result. Each
// member is a reader, numbered by its handle in an extent and by its position in any other range.
type keptLoop struct {
	owner watch.Owner
	users watch.List
	kept
	upheavals int // rounds in a row that woke most members
}

type kept struct {
	terms    terms
	valid    bool
	frontier uint32 // no member from here on has been evaluated
	members  int    // how many have
	woken    queue

	hits, spare []hit            // in order; for all loops but counts
	counts      map[uint32]int64 // for counts, whose hits may be many in every round
	total       int64
}

// terms are all that a member's part of the result depends on, besides its reads.
type terms struct {
	limit, doubts     int
	elements, entries bool   // the goal
	version           uint64 // of a range that is no extent
}

type hit struct {
	member    uint32
	unwatched bool // its reads were not recorded, so the next round must evaluate it again
	part      graph.Value
}

const (
	// A loop is given up once maxUpheavals rounds in a row have woken most of at least manyMembers,
	// if it has an access that may spare it the walk.
	maxUpheavals = 3
	manyMembers  = 64
)

func (*keptLoop) refresh(*machine) bool { return false }

// maintained compiles the outermost level of a loop so that it evaluates only the members that are new
// or woken. Unkept is the usual code for that level.
func (c *compiler) maintained(l *tree.Level, visit visitor, unkept pass) pass {
	var values eval
	if l.Range.Op != tree.OpExtent {
		values = c.versioned(c.node(l.Range))
	}
	find := addPart(c, func(w *watch.Watcher) *keptLoop {
		k := &keptLoop{}
		k.owner = w.Register(func(member uint32) {
			if member < k.frontier {
				k.woken.push(member)
			}
			w.Wake(&k.users)
		})
		return k
	})
	return func(m *machine) bool {
		k := find(m)
		if len(l.Accesses) > 0 && k.isInUpheaval() {
			k.kept = kept{}
			return unkept(m)
		}
		r := round{keptLoop: k, machine: m, visit: visit, whole: m.out}
		r.asked = m.reads.Reader().Owner == 0 && m.out.yield != tree.YieldCount
		t := terms{limit: m.out.limit, doubts: m.out.doubts}
		if goal := m.out.goal; goal != nil {
			t.elements, t.entries = goal.Elements, goal.Use != nil
		}
		if values == nil {
			r.extent = l.Range
			m.reads.Extent(m.graph, *l.Range.Classes)
		} else {
			pair := values(m).Items()
			r.values, t.version = pair[0].Items(), uint64(pair[1].Int())
		}
		m.reads.Note(&k.users)
		return r.run(t)
	}
}

// versioned compiles a range as a pair: the list of its members, and a number that changes when they do.
func (c *compiler) versioned(values eval) eval {
	values = c.cell(values)
	return c.cell(func(m *machine) graph.Value {
		v := values(m)
		if !isRange(v) {
			v = graph.List(v)
		}
		m.memory.clock++
		return graph.Tuple(v, graph.Long(m.memory.clock))
	})
}

func (k *keptLoop) isInUpheaval() bool {
	if k.members >= manyMembers && len(k.woken) > k.members/2 {
		k.upheavals++
	} else if k.upheavals < maxUpheavals {
		k.upheavals = 0
	}
	return k.upheavals >= maxUpheavals
}

// A round is one run of a kept loop.
type round struct {
	*keptLoop
	machine *machine
	visit   visitor
	whole   *collector
	extent  *tree.Node    // nil for any other range,
	values  []graph.Value // whose members are these
	asked   bool          // it runs in every round, whether or not it is woken, and keeps its hits in order
	skipped []uint32      // members whose value the goal did not want
}

func (r *round) run(t terms) (going bool) {
	m := r.machine
	if !r.valid || r.terms != t {
		r.kept = kept{terms: t}
	}
	defer m.reads.Begin(m.reads.Reader())
	r.valid = false // it stays so if a member fails
	m.openPartial(&r.whole.collecting)
	if r.whole.yield == tree.YieldCount {
		r.recount()
		going = r.advance() && r.whole.hit(int(r.total))
	} else {
		going = r.replay() && r.advance()
	}
	m.closeCollector()
	for _, member := range r.skipped {
		r.woken.push(member)
	}
	r.valid = true
	return going
}

// replay goes through the last round's hits and the woken members, in order.
func (r *round) replay() (going bool) {
	old := r.hits
	r.hits, r.spare = r.spare[:0], old
	r.whole.expect(len(old))
	for going = true; going && len(old)+len(r.woken) > 0; {
		if len(r.woken) == 0 || len(old) > 0 && old[0].member < r.woken[0] {
			if r.machine.tick(); old[0].unwatched {
				going = r.evaluate(old[0].member, true)
			} else {
				going = r.add(old[0])
			}
			old = old[1:]
			continue
		}
		member := r.woken.pop()
		again := len(old) > 0 && old[0].member == member
		if again {
			old = old[1:]
		}
		going = r.evaluate(member, again)
	}
	for _, h := range old { // beyond the limit; keeping them in order would cost every round
		r.woken.push(h.member)
	}
	clear(r.spare)
	return going
}

func (r *round) recount() {
	for len(r.woken) > 0 {
		member := r.woken.pop()
		r.total -= r.counts[member]
		delete(r.counts, member)
		r.evaluate(member, true)
	}
}

// advance evaluates the members from the frontier on.
func (r *round) advance() bool {
	if r.extent != nil {
		return r.machine.newMembers(r.extent, &r.frontier, func(handle uint32) bool {
			r.members++
			return r.evaluateAs(handle, r.machine.home.Element(r.extent.Kind.Element(handle)), false)
		})
	}
	for int(r.frontier) < min(len(r.values), math.MaxInt32) {
		r.frontier, r.members = r.frontier+1, r.members+1
		if !r.evaluate(r.frontier-1, false) {
			return false
		}
	}
	return true
}

// newMembers visits the members of an extent from the handle *frontier on, and moves that past them.
// After the first time it tests each handle, which costs no more than creating those elements did.
func (m *machine) newMembers(extent *tree.Node, frontier *uint32, visit func(handle uint32) bool) bool {
	end := m.graph.NextHandle(extent.Kind)
	if *frontier == 0 {
		for el := range m.graph.Members(extent.Kind, *extent.Classes) {
			if *frontier = el.Handle() + 1; !visit(el.Handle()) {
				return false
			}
		}
		*frontier = end
	}
	for *frontier < end {
		m.tick()
		handle := *frontier
		if *frontier++; m.isMember(extent, handle) && !visit(handle) {
			return false
		}
	}
	return true
}

func (m *machine) isMember(extent *tree.Node, handle uint32) bool {
	return extent.Classes.Has(m.graph.ClassID(extent.Kind.Element(handle)))
}

// evaluate evaluates a member unless it is gone. Like add, it returns false once the result is complete.
func (r *round) evaluate(member uint32, hitBefore bool) bool {
	switch m := r.machine; {
	case r.extent == nil:
		return r.evaluateAs(member, r.values[member], hitBefore)
	case m.isMember(r.extent, member):
		return r.evaluateAs(member, m.home.Element(r.extent.Kind.Element(member)), hitBefore)
	}
	return true
}

func (r *round) evaluateAs(member uint32, v graph.Value, hitBefore bool) bool {
	m, partial := r.machine, r.machine.out
	m.reads.Begin(watch.Reader{Owner: r.owner, Member: member})
	if r.visit(m, v); partial.skipped {
		r.skipped, partial.skipped = append(r.skipped, member), false
	}
	if partial.count == 0 {
		return true
	}
	// Most matches of a rule do not outlive the round that applies them.
	unwatched := r.asked && !hitBefore
	if unwatched {
		m.reads.Discard()
	} else if r.extent != nil {
		m.reads.NoteElement(v.Element()) // its removal must take the hit back
	}
	mark := m.temporary
	part := m.result()
	m.temporary = mark
	m.openPartial(&r.whole.collecting)
	return r.add(hit{member, unwatched, part})
}

func (r *round) add(h hit) bool {
	if r.whole.yield != tree.YieldCount {
		r.hits = append(roomy(r.hits), h)
		return r.whole.absorb(r.machine, h.part)
	}
	if r.counts == nil {
		r.counts = map[uint32]int64{}
	}
	r.counts[h.member] = h.part.Int()
	r.total += h.part.Int()
	return true
}
