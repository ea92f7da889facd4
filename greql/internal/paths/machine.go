package paths

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
)

type stateID int32

// A machine is an automaton for one direction of search.
type machine struct {
	states    []state
	starts    []stateID
	accepting int // the number of states that accept
}

type state struct {
	moves   []move
	jumps   []jump
	accepts bool

	scans     bool            // a move does not name its edge, so incidences must be read
	direction graph.Direction // of the incidences that the moves can take
	classes   graph.ClassSet  // likewise
	simple    bool            // it has one move, without hooks, to a state without jumps
}

// A step is an arrow of the description.
type step struct {
	out, in   graph.ClassSet // the classes that it follows from alpha, and from omega
	predicate Hook
	edge      Hook
}

// A move is a transition that crosses an edge.
type move struct {
	*step
	against  bool // it takes the step from its end to its start
	mirrored bool // the search runs against the description, and predicates must not notice
	to       stateID
}

// direction returns that of the incidences which the move can take.
func (m *move) direction() graph.Direction {
	switch {
	case !m.out.IsEmpty() && !m.in.IsEmpty():
		return graph.Both
	case m.in.IsEmpty() != m.against:
		return graph.Out
	default:
		return graph.In
	}
}

func either(a, b graph.Direction) graph.Direction {
	if a != b {
		return graph.Both
	}
	return a
}

// classes returns those of the edges that the move takes from a vertex's outgoing, or incoming, incidences.
func (m *move) classes(outgoing bool) *graph.ClassSet {
	if outgoing != m.against {
		return &m.out
	}
	return &m.in
}

func (m *move) fits(e graph.Edge, class graph.ClassID) bool { return m.classes(e > 0).Has(class) }

func (s *step) hooked() bool { return s.edge != NoHook || s.predicate != NoHook }

// A jump is a transition that stays at its vertex. Without a test it is free.
type jump struct {
	*test
	to stateID
}

type test struct {
	types     *graph.ClassSet
	predicate Hook
	via       Hook
}

// transposed returns the machine that reads m's words backwards, with the same state numbers.
func (m *machine) transposed() *machine {
	t := &machine{states: make([]state, len(m.states))}
	for _, start := range m.starts {
		t.states[start].accepts = true
	}
	for i, s := range m.states {
		from := stateID(i)
		if s.accepts {
			t.starts = append(t.starts, from)
		}
		for _, mv := range s.moves {
			t.states[mv.to].moves = append(t.states[mv.to].moves, move{mv.step, !mv.against, !mv.mirrored, from})
		}
		for _, j := range s.jumps {
			t.states[j.to].jumps = append(t.states[j.to].jumps, jump{j.test, from})
		}
	}
	return t
}

// maxInlined bounds what a state takes over from others. Removing every free
// jump would make a description such as [p]^n quadratic.
const maxInlined = 24

// inlined returns a state with its free jumps replaced by what they lead to,
// or unchanged if that is too much.
func (m *machine) inlined(id stateID) state {
	var merged state
	reached := append(make([]stateID, 0, maxInlined), id)
	for i, size := 0, 0; i < len(reached); i++ {
		s := &m.states[reached[i]]
		if size += len(s.moves) + len(s.jumps); size > maxInlined {
			s = &m.states[id]
			return state{moves: slices.Clone(s.moves), jumps: slices.Clone(s.jumps), accepts: s.accepts}
		}
		merged.accepts = merged.accepts || s.accepts
		merged.moves = append(merged.moves, s.moves...)
		for _, j := range s.jumps {
			if j.test != nil {
				merged.jumps = append(merged.jumps, j)
			} else if !slices.Contains(reached, j.to) {
				reached = append(reached, j.to)
			}
		}
	}
	return merged
}

// simplified returns an equivalent machine without most free jumps, unreachable
// states and duplicate states: one state is left of p* for a single step p.
func (m *machine) simplified() *machine {
	out := &machine{}
	renamed := make([]stateID, len(m.states)) // the new number plus one
	rename := func(id stateID) stateID {
		if renamed[id] == 0 {
			s := m.inlined(id)
			twin := slices.IndexFunc(out.states[:min(len(out.states), maxInlined)], s.equal)
			if twin < 0 {
				twin, out.states = len(out.states), append(out.states, s)
			}
			renamed[id] = stateID(twin + 1)
		}
		return renamed[id] - 1
	}
	for _, start := range m.starts {
		out.starts = append(out.starts, rename(start))
	}
	// Targets keep their old numbers until all states are known, because equal compares them.
	for i := 0; i < len(out.states); i++ { //nolint:intrange // rename adds states
		out.states[i].eachTarget(func(to *stateID) { rename(*to) })
	}
	for i := range out.states {
		out.states[i].eachTarget(func(to *stateID) { *to = rename(*to) })
	}
	return out
}

func (s *state) equal(other state) bool {
	return s.accepts == other.accepts && slices.Equal(s.moves, other.moves) && slices.Equal(s.jumps, other.jumps)
}

func (s *state) eachTarget(visit func(*stateID)) {
	for i := range s.moves {
		visit(&s.moves[i].to)
	}
	for i := range s.jumps {
		visit(&s.jumps[i].to)
	}
}

// prepared works out what each state must read, and returns m.
func (m *machine) prepared() *machine {
	for i := range m.states {
		s := &m.states[i]
		if s.accepts {
			m.accepting++
		}
		for j, mv := range s.moves {
			if j == 0 {
				s.direction = mv.direction()
			}
			s.direction = either(s.direction, mv.direction())
			s.classes = s.classes.Union(mv.out).Union(mv.in)
			s.scans = s.scans || mv.edge == NoHook
			s.simple = len(s.moves) == 1 && !mv.hooked() && len(m.states[mv.to].jumps) == 0
		}
	}
	return m
}
