package paths

import (
	"math/bits"

	"github.com/tgdb/tgdb/graph"
)

const (
	// A level of the search is regrouped if it has at least wideLevel pairs.
	wideLevel = 2048
	groupBits = 11
)

// pendingByLevel is like pending for a search whose order within a level does not matter. It takes
// a wide level in about the order of its vertices, and so reads the index from front to back.
func (s *search) pendingByLevel() bool {
	if s.next >= s.levelEnd {
		if s.levelEnd = len(s.queue); s.levelEnd-s.next >= wideLevel {
			s.regroup(s.queue[s.next:])
		}
	}
	return s.pending()
}

// regroup is a counting sort by the leading bits of the vertices. It depends on nothing but the
// pairs, or a round could not keep a result whose reads are unchanged.
func (s *search) regroup(level []pair) {
	var highest graph.Vertex
	for _, p := range level {
		highest = max(highest, p.vertex)
	}
	shift := max(bits.Len32(uint32(highest))-groupBits, 0)
	var starts [1<<groupBits + 1]int32
	for _, p := range level {
		starts[p.vertex>>shift+1]++
	}
	for i := range 1 << groupBits {
		starts[i+1] += starts[i]
	}
	s.spare = append(s.spare[:0], level...)
	for _, p := range s.spare {
		at := &starts[p.vertex>>shift]
		level[*at] = p
		*at++
	}
}
