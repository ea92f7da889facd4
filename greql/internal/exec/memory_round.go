package exec

import (
	"math"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
	"github.com/tgdb/tgdb/greql/internal/watch"
)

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

	// A loop that cannot stop early knows at its start which members it will evaluate.
	due      []uint32
	foreseen []outcome // for the first of them
}

func (r *round) run(t terms) (going bool) {
	m := r.machine
	if !r.valid || r.terms != t {
		r.kept = kept{terms: t}
	}
	defer m.reads.Begin(m.reads.Reader())
	defer r.endForesight()
	r.valid = false // it stays so if a member fails
	if t.limit == math.MaxInt && !t.entries {
		r.gather()
	}
	m.openPartial(&r.whole.collecting)
	if r.whole.yield == tree.YieldCount {
		r.recount()
		going = r.whole.hit(int(r.total))
	} else {
		going = r.replay() && r.advance(func(member uint32) bool { return r.evaluate(member, false, outcome{}) })
	}
	m.closeCollector()
	for _, member := range r.skipped {
		r.woken.push(member)
	}
	r.valid = true
	return going
}

// gather makes all woken and new members due.
func (r *round) gather() {
	slices.Sort(r.woken)
	r.agenda, r.woken = slices.Compact(r.woken), r.agenda[:0]
	r.advance(func(member uint32) bool {
		r.agenda = append(roomy(r.agenda), member)
		return true
	})
	r.due = r.agenda
}

// peek returns the next member to evaluate below the frontier, or else a number above all members.
func (r *round) peek() uint32 {
	switch {
	case len(r.due) > 0:
		return r.due[0]
	case len(r.woken) > 0:
		return r.woken[0]
	}
	return none
}

const none = math.MaxUint32

// take removes that member, and returns what is known of it.
func (r *round) take() (o outcome) {
	if len(r.due) == 0 {
		r.woken.pop()
		return o
	}
	if len(r.foreseen) == 0 && len(r.due) >= minWindow {
		r.foreseen = r.foresee(r.due[:min(len(r.due), maxWindow)])
	}
	if r.due = r.due[1:]; len(r.foreseen) > 0 {
		o, r.foreseen = r.foreseen[0], r.foreseen[1:]
	}
	return o
}

// replay goes through the last round's hits and the woken members, in order.
func (r *round) replay() (going bool) {
	old := r.hits
	r.hits, r.spare = r.spare[:0], old
	r.whole.expect(len(old))
	for going = true; going && (len(old) > 0 || r.peek() != none); {
		r.machine.tick()
		switch member := r.peek(); {
		case len(old) == 0 || member < old[0].member:
			going = r.evaluate(member, false, r.take())
			continue
		case member == old[0].member:
			going = r.evaluate(member, true, r.take())
		case old[0].unwatched:
			going = r.evaluate(old[0].member, true, outcome{})
		default:
			going = r.add(old[0])
		}
		old = old[1:]
	}
	for _, h := range old { // beyond the limit; keeping them in order would cost every round
		r.woken.push(h.member)
	}
	clear(r.spare)
	return going
}

func (r *round) recount() {
	for member := r.peek(); member != none; member = r.peek() {
		r.machine.tick()
		r.total -= r.counts[member]
		delete(r.counts, member)
		r.evaluate(member, true, r.take())
	}
}

// advance visits the members from the frontier on.
func (r *round) advance(visit func(member uint32) bool) bool {
	counted := func(member uint32) bool {
		r.members++
		return visit(member)
	}
	if r.extent != nil {
		return r.machine.newMembers(r.extent, &r.frontier, counted)
	}
	for int(r.frontier) < min(len(r.values), math.MaxInt32) {
		if r.frontier++; !counted(r.frontier - 1) {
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

// member returns the value of a member, unless it is gone.
func (r *round) member(m *machine, member uint32) (v graph.Value, exists bool) {
	if r.extent == nil {
		return r.values[member], true
	}
	return m.home.Element(r.extent.Kind.Element(member)), m.isMember(r.extent, member)
}

// partFor runs the loop for one member, into the partial collector that is open. It returns undefined if
// that adds nothing to the result.
func (r *round) partFor(m *machine, v graph.Value) (part graph.Value) {
	if r.visit(m, v); m.out.count == 0 {
		return part
	}
	if r.extent != nil {
		m.reads.NoteElement(v.Element()) // its removal must take the hit back
	}
	skipped := m.out.skipped
	part = m.result()
	m.openPartial(&r.whole.collecting).skipped = skipped
	return part
}

// evaluate takes a member into the result. Like add, it returns false once that is complete.
func (r *round) evaluate(member uint32, hitBefore bool, o outcome) bool {
	m := r.machine
	m.reads.Begin(watch.Reader{Owner: r.owner, Member: member})
	if !o.known {
		mark := m.temporary
		if v, exists := r.member(m, member); exists {
			o.part = r.partFor(m, v)
		}
		if m.temporary = mark; m.out.skipped {
			r.skipped, m.out.skipped = append(r.skipped, member), false
		}
	}
	// Most matches of a rule do not outlive the round that applies them.
	if o.part.IsDefined() && r.asked && !hitBefore {
		m.reads.Discard()
		return r.add(hit{member, true, o.part})
	}
	for _, l := range o.reads {
		m.reads.Note(l)
	}
	return !o.part.IsDefined() || r.add(hit{member, false, o.part})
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
