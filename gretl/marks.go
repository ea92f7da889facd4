package gretl

import "github.com/tgdb/tgdb/graph"

const markPageSize = 1024

// marks is a set of vertices and edges that is emptied in constant time, so that a round with one
// match costs the same in a graph of any size. Each element holds the time of its last marking.
type marks struct {
	pages [2][]*[markPageSize]uint64 // by element kind; nil where nothing was ever marked
	now   uint64
}

// reset empties the set. It must be called before the first use.
func (m *marks) reset() { m.now++ }

func (m *marks) has(el graph.Element) bool {
	pages, i := m.pages[el.Kind()], int(el.Handle()/markPageSize)
	return i < len(pages) && pages[i] != nil && pages[i][el.Handle()%markPageSize] == m.now
}

func (m *marks) add(el graph.Element) {
	pages, i := &m.pages[el.Kind()], int(el.Handle()/markPageSize)
	for len(*pages) <= i {
		*pages = append(*pages, nil)
	}
	if (*pages)[i] == nil {
		(*pages)[i] = new([markPageSize]uint64)
	}
	(*pages)[i][el.Handle()%markPageSize] = m.now
}
