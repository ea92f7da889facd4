package paths

import (
	"fmt"

	"github.com/tgdb/tgdb/graph"
)

// An operand is a hook's value, kept for the rest of a search.
type operand struct {
	hook  Hook
	value graph.Value
}

// allows applies the hooks of a move to an edge that fits it.
func (s *search) allows(mv *move, e graph.Edge) bool {
	return !mv.hooked() || s.hooksAllow(mv, e)
}

func (s *search) hooksAllow(mv *move, e graph.Edge) bool {
	if mv.edge != NoHook {
		return s.edgeOperand(mv.edge) == e.Normal()
	}
	if mv.mirrored {
		e = -e
	}
	return s.holds(mv.predicate, s.view.Graph.Home().Edge(e))
}

func (s *search) passes(t *test, v graph.Vertex) bool {
	g := s.view.Graph
	switch {
	case t == nil:
		return true
	case t.via != NoHook:
		return s.isVia(t.via, g.Home().Vertex(v))
	case t.types != nil && !t.types.Has(g.VertexClass(v)):
		return false
	default:
		return t.predicate == NoHook || s.holds(t.predicate, g.Home().Vertex(v))
	}
}

func (s *search) holds(predicate Hook, element graph.Value) (ok bool) {
	if s.err == nil {
		ok, s.err = s.env.Holds(predicate, element)
	}
	return ok && s.err == nil
}

func (s *search) operand(hook Hook) (value graph.Value) {
	for _, known := range s.operands {
		if known.hook == hook {
			return known.value
		}
	}
	if s.err == nil {
		value, s.err = s.env.Operand(hook)
	}
	if value.IsCollection() && value.Kind() != graph.KindSet {
		if s.charge(2 * value.Len() * valueBytes) {
			value = graph.Set(value.Items()...) // it is searched once for each vertex
		}
	}
	s.operands = append(s.operands, operand{hook, value})
	return value
}

// edgeOperand returns the normal edge that a hook names, or 0 if it is of another graph.
func (s *search) edgeOperand(hook Hook) graph.Edge {
	value := s.operand(hook)
	if value.Kind() != graph.KindEdge && s.err == nil {
		s.err = fmt.Errorf("the operand inside an arrow must be an Edge, not %s", value.KindName())
	}
	if s.err != nil || value.Home() != s.view.Graph.Home() {
		return 0
	}
	return value.Edge().Normal()
}

func (s *search) isVia(hook Hook, vertex graph.Value) bool {
	value := s.operand(hook)
	if value.IsCollection() {
		return value.Index(vertex) >= 0
	}
	if value.Kind() != graph.KindVertex && s.err == nil {
		s.err = fmt.Errorf("the operand between two path descriptions must be a Vertex or a collection, not %s", value.KindName())
	}
	return value.Equal(vertex)
}
