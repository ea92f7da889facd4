package gretl

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
)

type matchReplace struct {
	template *template
	query    *Query
}

func parseMatchReplace(p *Parser) Operation { return matchReplace{p.template(), p.Query()} }

// Apply finds all matches first, and counts those that it applies. A match is skipped if an earlier
// one has deleted or bound any of its elements, since it may no longer hold.
func (op matchReplace) Apply(x *Execution) (int, error) {
	s, err := x.stencil(op.template)
	if err != nil {
		return 0, err
	}
	result, err := x.Eval(op.query)
	if err != nil {
		return 0, err
	}
	x.touched.reset()
	count := 0
	for _, match := range matchesIn(result) {
		s.match[0] = match
		if s.elements, _, err = x.appendElements(s.elements[:0], match); err != nil {
			return 0, err
		}
		intact := s.isIntact()
		if intact {
			if err := s.replace(); err != nil {
				return 0, s.inMatch(err)
			}
			count++
		}
		if err := x.tally(intact); err != nil {
			return 0, err
		}
	}
	return count, nil
}

// matchesIn returns the members of a collection. A tuple, like any other value, is one match.
func matchesIn(result graph.Value) []graph.Value {
	switch {
	case !result.IsDefined():
		return nil
	case result.IsCollection() && result.Kind() != graph.KindTuple:
		return result.Items()
	default:
		return []graph.Value{result}
	}
}

func (s *stencil) isIntact() bool {
	for _, el := range s.elements {
		if s.x.touched.has(el) || !s.x.target.Exists(el) {
			return false
		}
	}
	return true
}

// replace applies the template to the current match.
func (s *stencil) replace() error {
	s.kept = s.kept[:0]
	for i, m := range s.vertices {
		if err := m.bind(); err != nil {
			return err
		}
		s.ends[i] = m.bound.Vertex()
	}
	for _, m := range s.edges {
		if err := m.bind(); err != nil {
			return err
		}
	}
	if err := s.deleteRest(); err != nil {
		return err
	}
	for _, m := range s.edges {
		if !s.x.target.Exists(m.bound) {
			return m.errorf("this edge is lost, because one of its ends is part of a vertex that the match deletes")
		}
	}
	return nil
}

// bind keeps or creates the element that the part stands for, and sets its attributes.
func (m *maker) bind() (err error) {
	x := m.s.x
	var old graph.Element
	if m.subject != nil {
		v, err := m.s.eval(m.subject)
		if err != nil {
			return err
		}
		if !x.inTarget(v, m.kind) {
			return x.notInTarget(m.subject.place, v, m.kind)
		}
		old = v.Element()
		x.touched.add(old)
	}
	if old != 0 && !m.hasClass() {
		err = m.keep(old)
	} else {
		err = m.createInPlaceOf(old)
	}
	if err != nil {
		return err
	}
	return m.setAttributes(m.bound, x.target.Set)
}

func (m *maker) keep(el graph.Element) error {
	m.bound = el
	m.s.kept = append(m.s.kept, el)
	if m.kind == graph.VertexElement {
		return nil
	}
	g := m.s.x.target
	if err := g.Relink(el.Edge(), m.s.ends[m.from]); err != nil {
		return m.placed(err)
	}
	return m.placed(g.Relink(-el.Edge(), m.s.ends[m.to]))
}

// createInPlaceOf creates the part's element. If old is not 0, the new one takes over from it.
func (m *maker) createInPlaceOf(old graph.Element) error {
	class, err := m.newClass()
	if err != nil {
		return err
	}
	if m.bound, err = m.create(class); err != nil || old == 0 {
		return err
	}
	g := m.s.x.target
	if m.kind == graph.VertexElement {
		if err := g.MoveIncidences(old.Vertex(), m.bound.Vertex()); err != nil {
			return m.placed(err)
		}
	}
	if !m.copyRest {
		return nil
	}
	for _, from := range g.Class(old).Attributes {
		to := class.Attribute(from.Name)
		if to == nil || to.Domain != from.Domain && !to.Domain.Equal(from.Domain) {
			continue
		}
		if value := g.Get(old, from); value.IsDefined() || to.Nullable {
			if err := g.Set(m.bound, to, value); err != nil {
				return m.placed(err)
			}
		}
	}
	return nil
}

// deleteRest deletes the elements of the match that were not kept. Edges go first, so that a part
// which the template takes out of its whole outlives the whole. Other parts go with their whole.
func (s *stencil) deleteRest() error {
	g := s.x.target
	for _, el := range s.elements {
		if el.Kind() == graph.EdgeElement && !slices.Contains(s.kept, el) && !s.holdsDoomedPart(el.Edge()) {
			if err := g.DeleteEdge(el.Edge()); err != nil {
				return err
			}
		}
	}
	for _, kind := range [...]graph.ElementKind{graph.VertexElement, graph.EdgeElement} {
		for _, el := range s.elements {
			if el.Kind() == kind && !slices.Contains(s.kept, el) {
				if err := s.x.delete(el); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// holdsDoomedPart reports whether e is a composition whose part is no vertex of the template.
func (s *stencil) holdsDoomedPart(e graph.Edge) bool {
	class := s.x.target.Class(e.Element())
	if class == nil || class.From.Aggregation != graph.Composite && class.To.Aggregation != graph.Composite {
		return false
	}
	alpha, omega := s.x.target.Ends(e)
	if class.From.Aggregation == graph.Composite {
		return !slices.Contains(s.ends, alpha)
	}
	return !slices.Contains(s.ends, omega)
}
