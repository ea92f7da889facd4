package paths

import (
	"sync"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/view"
)

// A Meter ends a search that is cancelled or too large.
type Meter interface {
	// Tick counts work that was done.
	Tick(work int) error
	// Charge asks whether that many more bytes may be allocated.
	Charge(bytes int) error
}

const (
	tickEvery  = 1024
	valueBytes = 24
	// maxMarkBits is the largest bit set of visited pairs. Past it they go into a map.
	maxMarkBits = 1 << 28
)

// A pair is a place in the product of the graph and the automaton.
type pair struct {
	vertex graph.Vertex
	state  stateID
}

// A search is one breadth-first walk. Searches are pooled and leave their marks
// clear, so a short one allocates nothing and costs the same in any graph.
type search struct {
	*machine
	view  view.View
	env   Env
	meter Meter
	work  int   // since the last tick
	err   error // the first one; it ends the search

	queue []pair // every marked pair, in breadth-first order
	next  int    // the first in queue whose moves have not been tried

	levelEnd int    // where in queue the pairs one step further start
	spare    []pair // for regrouping a level

	// The marks of a vertex are adjacent: one for each state, and one for "reported".
	width  uint64
	bits   []uint64
	sparse map[pair]struct{} // used in place of bits if not nil

	pairBytes int // what one entry of queue costs, with all that is kept beside it
	charged   int // the entries of queue that the meter knows of
	operands  []operand
	matches   []graph.Vertex // in the order of their discovery
	goal      *search        // the search from the other end, if there is one
	met       bool           // a pair is marked in both
}

var searches = sync.Pool{New: func() any { return new(search) }}

// begin returns a search with nothing marked. One that a panic cuts short is just not reused.
func begin(m Meter, w view.View, env Env, machine *machine) *search {
	s, _ := searches.Get().(*search)
	s.machine, s.view, s.env, s.meter = machine, w, env, m
	s.width = uint64(len(machine.states)) + 1
	s.pairBytes = 16
	size := uint64(w.Graph.NextHandle(graph.VertexElement)) * s.width
	if words := int(size/64 + 1); size > maxMarkBits {
		s.sparse = map[pair]struct{}{}
		s.pairBytes += 32
	} else if words > len(s.bits) {
		s.bits = make([]uint64, words+words/8)
	}
	return s
}

// end recycles the search and returns its error.
func (s *search) end() error {
	if s.err == nil {
		s.err = s.meter.Tick(s.work)
	}
	if s.sparse == nil {
		for _, p := range s.queue {
			s.bits[s.bit(p)/64] = 0
		}
		for _, v := range s.matches {
			s.bits[s.bit(s.reported(v))/64] = 0
		}
	}
	clear(s.operands)
	err := s.err
	*s = search{bits: s.bits, queue: s.queue[:0], spare: s.spare, matches: s.matches[:0], operands: s.operands[:0]}
	searches.Put(s)
	return err
}

func (s *search) bit(p pair) uint64 { return uint64(p.vertex)*s.width + uint64(p.state) }

func (s *search) reported(v graph.Vertex) pair { return pair{v, stateID(s.width - 1)} }

func (s *search) marked(p pair) bool {
	if s.sparse != nil {
		_, ok := s.sparse[p]
		return ok
	}
	i := s.bit(p)
	return s.bits[i/64]>>(i%64)&1 != 0
}

func (s *search) mark(p pair) {
	if s.sparse != nil {
		s.sparse[p] = struct{}{}
		return
	}
	i := s.bit(p)
	s.bits[i/64] |= 1 << (i % 64)
}

// tick counts one unit of work and reports whether the search may go on.
func (s *search) tick() bool {
	if s.work++; s.work >= tickEvery {
		s.settle()
	}
	return s.err == nil
}

func (s *search) settle() {
	if s.err == nil {
		s.err = s.meter.Tick(s.work)
	}
	s.charge((len(s.queue) - s.charged) * s.pairBytes)
	s.work, s.charged = 0, len(s.queue)
	s.queue, s.matches = roomy(s.queue), roomy(s.matches)
}

// roomy enlarges a long list ahead of append, whose small steps would copy it over and over.
func roomy[T any](list []T) []T {
	if len(list) < tickEvery || cap(list)-len(list) > 2*tickEvery {
		return list
	}
	return append(make([]T, 0, 4*len(list)), list...)
}

// charge announces an allocation and reports whether the search may go on.
func (s *search) charge(bytes int) bool {
	if s.err == nil {
		s.err = s.meter.Charge(bytes)
	}
	return s.err == nil
}

func (s *search) start(v graph.Vertex) {
	for _, id := range s.starts {
		if s.view.Reads != nil && len(s.states[id].jumps) > 0 { // a test may read its class
			s.view.Reads.Existence(s.view.Graph, v.Element())
		}
		if p := (pair{v, id}); !s.marked(p) {
			s.arrive(p)
		}
	}
}

// arrive queues a pair that is not marked, and at once all that jumps lead to
// from it, so that a match is known as soon as its vertex is reached.
func (s *search) arrive(p pair) {
	s.mark(p)
	s.queue = append(s.queue, p)
	for i := len(s.queue) - 1; i < len(s.queue); i++ {
		p = s.queue[i]
		if s.goal != nil && s.goal.marked(p) {
			s.met = true
			return
		}
		at := &s.states[p.state]
		if at.accepts {
			s.report(p.vertex)
		}
		for _, j := range at.jumps {
			if to := (pair{p.vertex, j.to}); s.tick() && !s.marked(to) && s.passes(j.test, p.vertex) {
				s.mark(to)
				s.queue = append(s.queue, to)
			}
		}
	}
}

func (s *search) report(v graph.Vertex) {
	if s.accepting > 1 {
		if s.marked(s.reported(v)) {
			return
		}
		s.mark(s.reported(v))
	}
	s.matches = append(s.matches, v)
}

// pending skips pairs without moves, and reports whether one is left to expand.
func (s *search) pending() bool {
	for s.next < len(s.queue) && len(s.states[s.queue[s.next].state].moves) == 0 {
		s.next++
	}
	return s.next < len(s.queue) && s.tick()
}
