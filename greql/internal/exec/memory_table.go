package exec

import (
	"slices"

	"github.com/tgdb/tgdb/greql/internal/tree"
	"github.com/tgdb/tgdb/greql/internal/watch"
)

// A keptTable is a hash table of an extent that follows the graph. The key of each member is a reader,
// and a lookup depends on its bucket alone.
type keptTable struct {
	*hasher
	extent *tree.Node
	frame  *frame
	owner  watch.Owner

	frontier   uint32 // 0 until the table is first used
	woken      queue
	filed      map[uint32]*bucket // by handle
	buckets    map[uint64]*bucket
	everywhere bucket // the members that are candidates for every probe
}

type bucket struct {
	handles []uint32
	untidy  bool // handles may be out of order, repeated, or filed elsewhere by now
	users   watch.List
}

func (c *compiler) keptTable(h *hasher, extent *tree.Node) access {
	f := c.frame
	find := addPart(c, func(w *watch.Watcher) *keptTable {
		t := &keptTable{hasher: h, extent: extent, frame: f, filed: map[uint32]*bucket{}, buckets: map[uint64]*bucket{}}
		t.owner = w.Register(t.woken.push)
		return t
	})
	return func(m *machine, visit visitor) (going, ok bool) {
		sum, defined, _ := m.hash(h.probes)
		if !defined {
			return false, false
		}
		m.refuseAsWorker()
		t := find(m)
		if t.frontier == 0 {
			t.update(m)
		}
		handles := t.read(m, t.bucket(sum))
		if others := t.read(m, &t.everywhere); len(others) > 0 {
			handles = slices.Concat(handles, others)
			slices.Sort(handles)
		}
		for _, handle := range handles {
			if !visit(m, m.home.Element(extent.Kind.Element(handle))) {
				return false, true
			}
		}
		return true, true
	}
}

func (t *keptTable) bucket(sum uint64) *bucket {
	b := t.buckets[sum]
	if b == nil {
		b = &bucket{}
		t.buckets[sum] = b
	}
	return b
}

// read returns the members of a bucket in order, and makes the present reader depend on them.
func (t *keptTable) read(m *machine, b *bucket) []uint32 {
	if m.reads.Note(&b.users); b.untidy {
		m.work += int64(len(b.handles) >> 2)
		b.handles = slices.DeleteFunc(b.handles, func(handle uint32) bool { return t.filed[handle] != b })
		slices.Sort(b.handles)
		b.handles, b.untidy = slices.Compact(b.handles), false
	}
	return b.handles
}

func (t *keptTable) refresh(m *machine) bool {
	if t.frontier == 0 || len(t.woken) == 0 && t.frontier == m.graph.NextHandle(t.extent.Kind) {
		return false
	}
	m.apart(t.frame, func() { t.update(m) })
	return true
}

func (t *keptTable) update(m *machine) {
	defer m.reads.Begin(m.reads.Reader())
	for len(t.woken) > 0 {
		t.refile(m, t.woken.pop())
	}
	m.newMembers(t.extent, &t.frontier, func(handle uint32) bool {
		t.refile(m, handle)
		return true
	})
}

func (t *keptTable) refile(m *machine, handle uint32) {
	var to *bucket
	if el := t.extent.Kind.Element(handle); m.isMember(t.extent, handle) {
		m.reads.Begin(watch.Reader{Owner: t.owner, Member: handle})
		m.reads.NoteElement(el)
		switch sum, where := t.file(m, m.home.Element(el)); where {
		case byHash:
			to = t.bucket(sum)
		case everywhere:
			to = &t.everywhere
		case nowhere:
		}
	}
	from := t.filed[handle]
	if from == to {
		return
	}
	if from != nil {
		from.untidy = true
		delete(t.filed, handle)
		m.reads.Wake(&from.users)
	}
	if to != nil {
		to.untidy = to.untidy || len(to.handles) > 0 && to.handles[len(to.handles)-1] >= handle
		to.handles, t.filed[handle] = append(to.handles, handle), to
		m.reads.Wake(&to.users)
	}
}
