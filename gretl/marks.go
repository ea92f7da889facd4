package gretl

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/tgdb/tgdb/graph"
)

// marks is a set of vertices and edges. Emptying it costs as much as it holds, so that a round with
// one match costs the same in a graph of any size.
type marks struct {
	handles [2]bitset.BitSet // by element kind
	members []graph.Element
}

func (m *marks) has(el graph.Element) bool { return m.handles[el.Kind()].Test(uint(el.Handle())) }

func (m *marks) add(el graph.Element) {
	if !m.has(el) {
		m.handles[el.Kind()].Set(uint(el.Handle()))
		m.members = append(m.members, el)
	}
}

func (m *marks) reset() {
	for _, el := range m.members {
		m.handles[el.Kind()].Clear(uint(el.Handle()))
	}
	m.members = m.members[:0]
}
