package gxl

import (
	"hash/maphash"
	"slices"
	"strconv"

	"github.com/tgdb/tgdb/export/internal/emit"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// ids gives out the ids of one file, which must all differ. The labels that
// elements were imported with come first.
type ids struct {
	graph    *txn.Graph
	reserved map[string]bool          // for all that is no vertex or edge
	renamed  map[graph.Element]string // the vertices whose id is not the usual one

	// Asking the graph about each label would double an export's time. Hashes
	// leave only the doubtful ones to ask about.
	seed     maphash.Seed
	hashes   []uint64 // of all labels, sorted
	repeated map[uint64]bool
}

func newIDs(job *emit.Job) *ids {
	x := &ids{
		graph: job.Graph, reserved: map[string]bool{}, renamed: map[graph.Element]string{},
		seed: maphash.MakeSeed(), repeated: map[uint64]bool{},
	}
	for _, kind := range []graph.ElementKind{graph.VertexElement, graph.EdgeElement} {
		for el := range job.Elements(kind) {
			if label := x.graph.Label(el); label != "" {
				x.hashes = append(x.hashes, maphash.String(x.seed, label))
			}
		}
	}
	slices.Sort(x.hashes)
	for i := 1; i < len(x.hashes); i++ {
		if x.hashes[i] == x.hashes[i-1] {
			x.repeated[x.hashes[i]] = true
		}
	}
	return x
}

// reserve returns an id that nothing else in the file has.
func (x *ids) reserve(wish string) string {
	id := x.unused(wish)
	x.reserved[id] = true
	return id
}

func (x *ids) unused(wish string) string {
	id := wish
	for n := 2; x.reserved[id] || x.isLabel(id); n++ {
		id = wish + "_" + strconv.Itoa(n)
	}
	return id
}

func (x *ids) isLabel(id string) bool {
	_, perhaps := slices.BinarySearch(x.hashes, maphash.String(x.seed, id))
	return perhaps && x.graph.ByLabel(id) != 0
}

// usual is an element's label, or else a name such as v12.
func (x *ids) usual(el graph.Element) (id string, isLabel bool) {
	if label := x.graph.Label(el); label != "" && emit.FitsXML(label) {
		return label, true
	}
	return emit.Name(x.graph, el), false
}

// choose departs from the usual id where that is not unique, as after an import of several files.
func (x *ids) choose(el graph.Element) string {
	usual, isLabel := x.usual(el)
	if isLabel && (!x.repeated[maphash.String(x.seed, usual)] || x.graph.ByLabel(usual) == el) {
		return usual
	}
	id := x.unused(emit.Name(x.graph, el))
	if id != usual && el.Kind() == graph.VertexElement {
		x.renamed[el] = id
	}
	return id
}

// chosen returns what choose has returned for a vertex.
func (x *ids) chosen(v graph.Vertex) string {
	id, renamed := x.renamed[v.Element()]
	if !renamed {
		id, _ = x.usual(v.Element())
	}
	return id
}
