package txn

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"slices"
	"sync"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/index"
)

// The sorted lists of a graph. The first four find an element by a number: its own id, or the
// checksum of its label. Only an import fills them, and since handles are never reused, the entry of a
// deleted element can stay.
const (
	listIDs    = 0 // two, by kind
	listLabels = 2 // two

	firstAttributeList = 4
)

// ID returns the id that users know an element by.
func (g *Graph) ID(el graph.Element) int64 {
	kind, handle := el.Kind(), el.Handle()
	if kind == graph.GraphElement {
		return int64(handle)
	}
	identity := &g.header.Identities[kind]
	if handle > identity.OwnIDs {
		return int64(identity.MaxID) + int64(handle-identity.OwnIDs)
	}
	if identity.OwnIDs == 0 {
		return 0
	}
	return int64(g.ids[kind].Get(handle / perRun)[handle%perRun])
}

// ByID returns the vertex or the edge with an id, or 0 if there is none.
func (g *Graph) ByID(kind graph.ElementKind, id int64) graph.Element {
	if kind == graph.GraphElement || id <= 0 {
		return 0
	}
	identity := &g.header.Identities[kind]
	if id <= int64(identity.MaxID) {
		return g.find(listIDs, kind, uint32(id), g.Exists)
	}
	handle := id - int64(identity.MaxID) + int64(identity.OwnIDs)
	if handle >= int64(g.next[kind]) || !g.Exists(kind.Element(uint32(handle))) {
		return 0
	}
	return kind.Element(uint32(handle))
}

// Label returns the name that an element had in its file, such as its xmi:id, or "".
func (g *Graph) Label(el graph.Element) string {
	if el.Kind() == graph.GraphElement || !g.header.Identities[el.Kind()].Labels {
		return ""
	}
	return textIn(&g.labels[el.Kind()], el)
}

// Note returns what an importer has kept with an element for the sake of an export, or "".
func (g *Graph) Note(el graph.Element) string {
	if el.Kind() == graph.GraphElement || !g.header.Identities[el.Kind()].Notes {
		return ""
	}
	return textIn(&g.notes[el.Kind()], el)
}

func textIn(table *rowTable, el graph.Element) string {
	return table.Get(el.Handle()/perRun).Get(el.Handle()%perRun, 0, graph.Value{}).Text()
}

// ByLabel returns the first vertex with a label, else the first edge, else 0.
func (g *Graph) ByLabel(label string) graph.Element {
	hasLabel := func(el graph.Element) bool { return label != "" && g.Label(el) == label }
	if v := g.find(listLabels, graph.VertexElement, hashLabel(label), hasLabel); v != 0 {
		return v
	}
	return g.find(listLabels, graph.EdgeElement, hashLabel(label), hasLabel)
}

func hashLabel(label string) uint32 { return crc32.ChecksumIEEE([]byte(label)) }

func (g *Graph) find(lists uint32, kind graph.ElementKind, number uint32, wanted func(graph.Element) bool) (found graph.Element) {
	key := string(binary.BigEndian.AppendUint32(nil, number))
	g.sorted.Each(lists+uint32(kind), key, func(entry index.Entry) bool {
		if el := kind.Element(entry.Handle); entry.Key == key && wanted(el) {
			found = el
		}
		return entry.Key == key && found == 0
	})
	return found
}

// identityLists reads what the lists of ids and labels must hold. The function that it returns waits
// until that is sorted, which goes on in the background.
func (g *Graph) identityLists() func() [firstAttributeList][]index.Entry {
	var lists [firstAttributeList][]index.Entry
	var sorting sync.WaitGroup
	for kind := range graph.GraphElement {
		identity := g.header.Identities[kind]
		if identity.OwnIDs == 0 && !identity.Labels {
			continue
		}
		var ids, labels []uint64
		if identity.Labels {
			labels = make([]uint64, 0, min(g.Count(g.schema.Root(kind).Family()), int(g.next[kind])))
		}
		for el := range g.recorded(g.schema.Root(kind)) {
			if el.Handle() <= identity.OwnIDs {
				ids = append(ids, uint64(g.ID(el))<<32|uint64(el.Handle()))
			}
			if label := g.Label(el); label != "" {
				labels = append(labels, uint64(hashLabel(label))<<32|uint64(el.Handle()))
			}
		}
		sorting.Go(func() { lists[listIDs+kind], lists[listLabels+kind] = numberEntries(ids), numberEntries(labels) })
	}
	return func() [firstAttributeList][]index.Entry {
		sorting.Wait()
		return lists
	}
}

// numberEntries makes sorted entries of pairs that have a number above a handle.
func numberEntries(pairs []uint64) []index.Entry {
	slices.Sort(pairs)
	packed := make([]byte, 0, 4*len(pairs))
	for _, pair := range pairs {
		packed = binary.BigEndian.AppendUint32(packed, uint32(pair>>32))
	}
	keys, entries := string(packed), make([]index.Entry, len(pairs))
	for i, pair := range pairs {
		entries[i] = index.Entry{Key: keys[4*i : 4*i+4], Handle: uint32(pair & math.MaxUint32)}
	}
	return entries
}
