package exec

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/paths"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// fewIncidences is the degree up to which a single step is quicker without an automaton.
const fewIncidences = 24

// isStep reports whether the search n is taken as a single step.
func (c *compiler) isStep(n *tree.Node) bool {
	s := n.Path.Step
	return c.fast && s != nil && !n.Effects && (n.Op == tree.OpForward || s.Goal == nil && s.GoalPredicate == 0)
}

// A step is a description of one arrow, with the direction in which it is searched.
type step struct {
	direction                      graph.Direction
	backward                       bool
	classes, goal                  *graph.ClassSet
	edge, predicate, goalPredicate *hook
}

func newStep(p *path, backward bool) *step {
	at := func(number paths.Hook) *hook {
		if number == 0 {
			return nil
		}
		return &p.hooks[number-1]
	}
	s := p.Step
	direction := s.Direction
	if backward {
		direction = opposite(direction)
	}
	return &step{direction, backward, s.Classes, s.Goal, at(s.Edge), at(s.Predicate), at(s.GoalPredicate)}
}

func opposite(d graph.Direction) graph.Direction { return graph.Out + graph.In - d }

// stepStream yields what the general search would, in its order and evaluating the same predicates.
// It leaves hubs and all that is unusual to that search.
func stepStream(s *step, start eval, general func(*machine, graph.Value, visitor) bool) stream {
	if s.edge != nil {
		return func(m *machine, visit visitor) bool {
			from := start(m)
			if !m.isOwnVertex(from) {
				return general(m, from, visit)
			}
			e := s.edge.eval(m)
			if e.Kind() != graph.KindEdge || e.Home() != m.home {
				return general(m, from, visit)
			}
			near, far := m.ends(e.Edge())
			if s.direction == graph.In {
				near, far = far, near
			}
			return near != from.Vertex() || s.arrive(m, far, visit)
		}
	}
	return func(m *machine, visit visitor) bool {
		from := start(m)
		if m.isOwnVertex(from) {
			if batch, more := m.graph.IncidenceBatch(from.Vertex(), s.direction, 0); !more && len(batch) <= fewIncidences {
				m.noteIncidences(from.Vertex(), s.direction, s.classes, batch, more)
				return s.follow(m, batch, visit)
			}
		}
		return general(m, from, visit)
	}
}

func (s *step) follow(m *machine, batch []graph.Incidence, visit visitor) bool {
	seen := make([]graph.Vertex, 0, fewIncidences)
	for _, inc := range batch {
		if s.classes != nil && !s.classes.Has(inc.Class) || slices.Contains(seen, inc.That) {
			continue
		}
		if s.backward {
			inc.Edge = -inc.Edge
		}
		if s.predicate != nil && !s.predicate.holds(m, m.home.Edge(inc.Edge)) {
			continue
		}
		if seen = append(seen, inc.That); !s.arrive(m, inc.That, visit) {
			return false
		}
	}
	return true
}

func (s *step) arrive(m *machine, at graph.Vertex, visit visitor) bool {
	v := m.home.Vertex(at)
	if s.goal != nil && !s.goal.Has(m.graph.VertexClass(at)) || s.goalPredicate != nil && !s.goalPredicate.holds(m, v) {
		return true
	}
	return visit(m, v)
}

// adjacent tests for a step without hooks between two vertices, unless both are hubs.
func (m *machine) adjacent(s *paths.Single, from, to graph.Vertex) (found, ok bool) {
	near, other, side := from, to, s.Direction
	if m.graph.Degree(near, side) > fewIncidences {
		if near, other, side = to, from, opposite(side); m.graph.Degree(near, side) > fewIncidences {
			return false, false
		}
	}
	batch, more := m.graph.IncidenceBatch(near, side, 0)
	if more {
		return false, false
	}
	m.noteIncidences(near, side, s.Classes, batch, more)
	for _, inc := range batch {
		if inc.That == other && (s.Classes == nil || s.Classes.Has(inc.Class)) {
			return s.Goal == nil || s.Goal.Has(m.graph.VertexClass(to)), true
		}
	}
	return false, true
}
