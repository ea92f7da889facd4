package exec

import (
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
	agenda   []uint32 // scratch space for a round's due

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
		m.refuseAsWorker()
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
