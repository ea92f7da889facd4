package paths

import "github.com/tgdb/tgdb/graph"

// A Single is a description of one arrow in one direction, perhaps with a restriction of the vertex
// after it. A caller can follow it without a search.
type Single struct {
	Direction       graph.Direction // Out or In
	Classes         *graph.ClassSet
	Edge, Predicate Hook
	Goal            *graph.ClassSet // nil for any vertex
	GoalPredicate   Hook
}

// Single returns the description as a single step in the schema that it was compiled for, or nil.
func (a *Automaton) Single() *Single {
	parts := sequenceOf(a.expr)
	if len(parts) > 2 || parts[0].op != opStep {
		return nil
	}
	b := builder{written: a.schema, schema: a.schema, edges: a.schema.Root(graph.EdgeElement).Family()}
	arrow := move{step: b.step(parts[0])}
	s := &Single{Direction: arrow.direction(), Edge: arrow.edge, Predicate: arrow.predicate}
	if s.Direction == graph.Both {
		return nil
	}
	s.Classes = arrow.classes(s.Direction == graph.Out)
	if goal := parts[len(parts)-1]; len(parts) == 2 {
		if goal.op != opTest || goal.operand != NoHook {
			return nil
		}
		s.Goal, s.GoalPredicate = goal.types, goal.predicate
	}
	return s
}

// sequenceOf returns the parts that e matches in turn.
func sequenceOf(e *Expr) (parts []*Expr) {
	if e.op != opSeq {
		return []*Expr{e}
	}
	for _, part := range e.parts {
		parts = append(parts, sequenceOf(part)...)
	}
	return parts
}
