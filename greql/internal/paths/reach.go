package paths

import (
	"fmt"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/view"
)

func checkVertex(v graph.Value, end string) error {
	if v.Kind() != graph.KindVertex {
		return fmt.Errorf("the %s of a path must be a Vertex, not %s", end, v.KindName())
	}
	return nil
}

// locate returns the view and the automaton for a search that starts at a vertex value.
func locate(w view.View, d Description, v graph.Value, end string) (view.View, *Automaton, error) {
	if err := checkVertex(v, end); err != nil {
		return w, nil, err
	}
	w = w.Of(v)
	a, err := d.Automaton.in(w.Graph.Schema())
	return w, a, err
}

// beginAt returns a search that has arrived at its first vertex.
func beginAt(m Meter, w view.View, d Description, start graph.Value, backward bool) (*search, error) {
	end := "start"
	if backward {
		end = "end"
	}
	w, a, err := locate(w, d, start, end)
	if err != nil {
		return nil, err
	}
	machine := a.forward
	if backward {
		machine = a.backward
	}
	s := begin(m, w, d.Env, machine)
	s.start(start.Vertex())
	return s, nil
}

// Forward returns the set of vertices that a matching path from the given one
// reaches, in breadth-first order.
func Forward(m Meter, w view.View, d Description, from graph.Value) (graph.Value, error) {
	return collect(m, w, d, from, false)
}

// Backward returns the set of vertices from which a matching path reaches the given one.
func Backward(m Meter, w view.View, d Description, to graph.Value) (graph.Value, error) {
	return collect(m, w, d, to, true)
}

func collect(m Meter, w view.View, d Description, start graph.Value, backward bool) (graph.Value, error) {
	s, err := beginAt(m, w, d, start, backward)
	if err != nil {
		return graph.Value{}, err
	}
	for s.pendingByLevel() {
		s.expand(nil)
	}
	if !s.charge(len(s.matches) * valueBytes) {
		return graph.Value{}, s.end()
	}
	items := make([]graph.Value, len(s.matches))
	for i, v := range s.matches {
		items[i] = start.Home().Vertex(v)
	}
	return graph.DistinctSet(items), s.end()
}

// Count returns the size of Forward's or Backward's set.
func Count(m Meter, w view.View, d Description, start graph.Value, backward bool) (int, error) {
	s, err := beginAt(m, w, d, start, backward)
	if err != nil {
		return 0, err
	}
	for s.pendingByLevel() {
		s.expand(nil)
	}
	n := len(s.matches)
	return n, s.end()
}

// Each yields the members of Forward's or Backward's set in the same order, each
// as soon as it is found, until yield returns false.
func Each(m Meter, w view.View, d Description, start graph.Value, backward bool, yield func(graph.Vertex) bool) error {
	s, err := beginAt(m, w, d, start, backward)
	if err != nil {
		return err
	}
	yielded := 0
	proceed := func() bool { // an arrival concerns one vertex, so it finds at most one match
		if yielded == len(s.matches) {
			return true
		}
		yielded++
		return yield(s.matches[yielded-1])
	}
	for going := s.err == nil && proceed(); going && s.pendingByLevel(); {
		going = s.expand(proceed)
	}
	return s.end()
}

// Reaches reports whether a matching path leads from one vertex to another. It
// searches from both ends, always where that is cheaper, until the two meet or
// one runs out. So a hub at one end costs no more than the other end does.
func Reaches(m Meter, w view.View, d Description, from, to graph.Value) (bool, error) {
	w, a, err := locate(w, d, from, "start")
	if err == nil {
		err = checkVertex(to, "end")
	}
	if err != nil || from.Home() != to.Home() {
		return false, err
	}
	ahead, behind := begin(m, w, d.Env, a.forward), begin(m, w, d.Env, a.mirror)
	ahead.goal, behind.goal = behind, ahead
	ahead.start(from.Vertex())
	behind.start(to.Vertex())
	met := meet(ahead, behind)
	_ = behind.end() // see meet
	return met, ahead.end()
}

// meet runs two searches towards each other. The one from the end may put a
// predicate to an element that no path from the start gets to, so its errors
// do not count: after one, the search from the start goes on alone.
func meet(ahead, behind *search) bool {
	costAhead, costBehind := ahead.nextCost(), behind.nextCost()
	for !ahead.met && !behind.met {
		switch {
		case !ahead.pending():
			return false
		case behind.pending() && costBehind < costAhead:
			behind.expand(nil)
			costBehind += behind.nextCost()
		case behind.err == nil && behind.next == len(behind.queue):
			return false
		default:
			ahead.expand(nil)
			costAhead += ahead.nextCost()
		}
	}
	return true
}

// nextCost estimates the work of the next expansion.
func (s *search) nextCost() int {
	if s.met || !s.pending() {
		return 0
	}
	p := s.queue[s.next]
	if at := &s.states[p.state]; at.scans {
		return 1 + s.view.Graph.Degree(p.vertex, at.direction)
	}
	return 1
}
