package gretl

import (
	"cmp"
	"slices"

	"github.com/tgdb/tgdb/graph"
)

type createSubgraph struct {
	template *template
	query    *Query
}

func parseCreateSubgraph(p *Parser) Operation {
	t := p.template()
	for _, part := range slices.Concat(t.vertices, t.edges) {
		switch {
		case part.copyRest:
			p.fail(part.errorf(`"..." is for MatchReplace`))
		case part.kind == graph.VertexElement && (!part.hasClass() || part.subject == nil):
			p.fail(part.errorf("a vertex of CreateSubgraph needs a class and an archetype"))
		}
	}
	return createSubgraph{t, p.Query()}
}

// Apply creates each part for all matches before it turns to the next: the vertices, then the
// edges. The attributes come last, so their queries see the whole result.
func (op createSubgraph) Apply(x *Execution) (int, error) {
	s, err := x.stencil(op.template)
	if err != nil {
		return 0, err
	}
	result, err := x.Eval(op.query)
	if err != nil {
		return 0, err
	}
	if result.Kind() == graph.KindList || result.Kind() == graph.KindTable {
		return 0, x.wrongKind(op.query, graph.KindSet, result)
	}
	matches, makers := matchesIn(result), slices.Concat(s.vertices, s.edges)
	images := make([][]graph.Element, len(makers)) // by part, then by match

	// each calls do for every part and match.
	each := func(do func(m *maker, images []graph.Element, match int) error) error {
		for i, m := range makers {
			x.session.archetypes.publish()
			for j, match := range matches {
				s.match[0] = match
				if err := cmp.Or(do(m, images[i], j), x.poll()); err != nil {
					return s.inMatch(err)
				}
			}
		}
		return nil
	}
	for i := range images {
		images[i] = make([]graph.Element, len(matches))
	}
	err = each(func(m *maker, own []graph.Element, match int) (err error) {
		if m.kind == graph.EdgeElement {
			s.ends[m.from], s.ends[m.to] = images[m.from][match].Vertex(), images[m.to][match].Vertex()
		}
		own[match], err = m.image()
		return err
	})
	if err != nil {
		return 0, err
	}
	x.tallyApplied(len(matches))
	return len(matches), each(func(m *maker, own []graph.Element, match int) error {
		return m.setAttributes(own[match], x.setExactly)
	})
}

// image returns the image of the part's archetype, and creates it if there is none. An edge without
// an archetype is always new.
func (m *maker) image() (graph.Element, error) {
	class, err := m.newClass()
	if err != nil {
		return 0, err
	}
	if m.subject == nil {
		return m.create(class)
	}
	archetype, err := m.s.eval(m.subject)
	if err != nil {
		return 0, err
	}
	archetypes := m.s.x.session.archetypes
	if known := archetypes.find(class, archetype, false); known != 0 && m.fits(known) {
		return known, nil
	}
	created, err := m.create(class)
	if err != nil {
		return 0, err
	}
	return created, m.subject.placed(archetypes.add(archetype, created))
}

// fits reports whether an image can stand for the part, which an edge with other ends cannot.
func (m *maker) fits(image graph.Element) bool {
	if m.kind == graph.VertexElement {
		return true
	}
	alpha, omega := m.s.x.target.Ends(image.Edge())
	return alpha == m.s.ends[m.from] && omega == m.s.ends[m.to]
}
