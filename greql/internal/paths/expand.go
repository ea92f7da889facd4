package paths

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/view"
)

// expand tries the moves of the next pending pair, on the outgoing incidences and then on the
// incoming ones. After each arrival it asks proceed, unless that is nil. It reports whether the
// search may go on.
func (s *search) expand(proceed func() bool) bool {
	from := s.queue[s.next]
	s.next++
	at := &s.states[from.state]
	if !at.scans {
		going := true
		s.namedEdges(at, from.vertex, func(inc graph.Incidence) bool {
			going = s.cross(at, inc, proceed)
			return going
		})
		return going && s.err == nil
	}
	s.view.Touch(from.vertex, at.direction, &at.classes)
	sweeps := at.simple && proceed == nil && s.view.Sub == nil && s.sparse == nil
	for _, side := range view.Sides(at.direction) {
		for i, more := 0, true; more; i++ {
			var batch []graph.Incidence
			batch, more = s.view.Graph.IncidenceBatch(from.vertex, side, i)
			if sweeps {
				s.sweep(&at.moves[0], side, batch)
			} else if !s.crossAll(at, batch, proceed) {
				return false
			}
			if s.work += len(batch); s.met || !s.tick() {
				return false
			}
		}
	}
	return true
}

func (s *search) crossAll(at *state, batch []graph.Incidence, proceed func() bool) bool {
	for _, inc := range batch {
		if at.classes.Has(inc.Class) && (s.view.Sub == nil || s.view.Sub.Has(inc.Edge.Element())) && !s.cross(at, inc, proceed) {
			return false
		}
	}
	return true
}

// cross takes each move of a state that fits an incidence, and reports whether the search may go on.
func (s *search) cross(at *state, inc graph.Incidence, proceed func() bool) bool {
	s.work += len(at.moves) - 1
	for i := range at.moves {
		mv := &at.moves[i]
		if to := (pair{inc.That, mv.to}); mv.fits(inc.Edge, inc.Class) && !s.marked(to) && s.allows(mv, inc.Edge) {
			if s.arrive(to); s.err != nil || s.met || proceed != nil && !proceed() {
				return false
			}
		}
	}
	return s.err == nil
}

// sweep is crossAll for a simple state. Closures spend their time here.
func (s *search) sweep(mv *move, side graph.Direction, batch []graph.Incidence) {
	classes, accepts := *mv.classes(side == graph.Out), s.states[mv.to].accepts
	bits, width, offset := s.bits, s.width, uint64(mv.to)
	for i := range batch {
		inc := &batch[i]
		bit := uint64(inc.That)*width + offset
		if !classes.Has(inc.Class) || bits[bit/64]>>(bit%64)&1 != 0 {
			continue
		}
		bits[bit/64] |= 1 << (bit % 64)
		to := pair{inc.That, mv.to}
		s.queue = append(s.queue, to)
		if s.goal != nil && s.goal.marked(to) {
			s.met = true
			return
		}
		if accepts {
			s.report(inc.That)
		}
	}
}

// incidences yields, in incidence order if it scans, at least those incidences of v that a state's moves can take.
func (s *search) incidences(at *state, v graph.Vertex, yield func(graph.Incidence) bool) {
	if at.scans {
		s.view.Incidences(v, at.direction, nil, yield)
	} else {
		s.namedEdges(at, v, yield)
	}
}

// namedEdges yields the incidences of v whose edges the moves of a state name.
func (s *search) namedEdges(at *state, v graph.Vertex, yield func(graph.Incidence) bool) {
	for i := range at.moves {
		e := s.edgeOperand(at.moves[i].edge)
		if e == 0 || s.view.Sub != nil && !s.view.Sub.Has(e.Element()) {
			continue
		}
		alpha, omega := s.view.Ends(e)
		class := s.view.Graph.EdgeClass(e)
		if alpha == v && !yield(graph.Incidence{Edge: e, That: omega, Class: class}) ||
			omega == v && !yield(graph.Incidence{Edge: -e, That: alpha, Class: class}) {
			return
		}
	}
}
