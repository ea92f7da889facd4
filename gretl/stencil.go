package gretl

import (
	"errors"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/source"
)

// matchVariable holds the current match in the queries of a template.
const matchVariable = "$"

// A stencil is a template made ready for one run: its names are resolved and its queries prepared.
type stencil struct {
	x               *Execution
	vertices, edges []*maker
	match           [1]graph.Value // the value of $
	ends            []graph.Vertex // what each template vertex stands for in this match

	elements, kept []graph.Element // MatchReplace: those in the match, and those that the template keeps
}

// A maker is a part of a stencil.
type maker struct {
	*part
	s                  *stencil
	fixed              *graph.Class
	classFrom, subject *evaluator
	values             []*evaluator   // one for each setting
	fields             []*graph.Field // likewise
	bound              graph.Element  // what it stands for in this match

	named   map[string]*graph.Class           // the classes that classFrom has given
	fitting map[[2]graph.ClassID]*graph.Class // the edge classes found for pairs of ends
}

func (x *Execution) stencil(t *template) (*stencil, error) {
	if s := x.stencils[t]; s != nil {
		return s, nil
	}
	s := &stencil{x: x, ends: make([]graph.Vertex, len(t.vertices))}
	var err error
	if s.vertices, err = s.makers(t.vertices); err != nil {
		return nil, err
	}
	if s.edges, err = s.makers(t.edges); err != nil {
		return nil, err
	}
	x.stencils[t] = s
	return s, nil
}

func (s *stencil) makers(parts []*part) ([]*maker, error) {
	makers := make([]*maker, len(parts))
	for i, p := range parts {
		makers[i] = &maker{part: p, s: s, named: map[string]*graph.Class{}, fitting: map[[2]graph.ClassID]*graph.Class{}}
		if err := makers[i].resolve(s.x); err != nil {
			return nil, err
		}
	}
	return makers, nil
}

func (m *maker) resolve(x *Execution) (err error) {
	if m.class.Text != "" {
		if m.fixed, err = x.concreteClass(m.class, m.kind); err != nil {
			return err
		}
	}
	if m.classFrom, err = x.evaluatorOf(matchVariable, m.part.classFrom); err != nil {
		return err
	}
	if m.subject, err = x.evaluatorOf(matchVariable, m.part.subject); err != nil {
		return err
	}
	for _, s := range m.settings {
		field := x.target.Schema().Field(s.attribute.Text)
		switch {
		case m.fixed != nil && m.fixed.Attribute(s.attribute.Text) == nil:
			return noSuchAttribute(m.fixed, s.attribute)
		case field == nil:
			return s.attribute.at.errorf("no class has an attribute %s", s.attribute.Text).
				Suggest(s.attribute.Text, attributeNames(x.target.Schema()))
		}
		value, err := x.evaluatorOf(matchVariable, s.value)
		if err != nil {
			return err
		}
		m.fields, m.values = append(m.fields, field), append(m.values, value)
	}
	return nil
}

func noSuchAttribute(class *graph.Class, name Name) error {
	return name.at.errorf("%s has no attribute %s", class.Name, name.Text).Suggest(name.Text, class.AttributeNames())
}

func attributeNames(schema *graph.Schema) []string {
	var names []string
	for _, class := range schema.Classes() {
		names = append(names, class.AttributeNames()...)
	}
	return names
}

// eval evaluates one of the template's queries for the current match.
func (s *stencil) eval(e *evaluator) (graph.Value, error) { return e.eval(s.match[:]) }

// inMatch adds the current match to an error that has no hint.
func (s *stencil) inMatch(err error) error {
	if fault, ok := errors.AsType[*source.Error](err); ok && fault.Hint == "" {
		fault.Hint = "$ is " + s.match[0].Brief()
	}
	return err
}

// newClass returns the class of the element to create for the current match.
func (m *maker) newClass() (*graph.Class, error) {
	if m.fixed != nil {
		return m.fixed, nil
	}
	if m.classFrom == nil {
		return m.onlyFittingClass()
	}
	v, err := m.s.eval(m.classFrom)
	name := v.Text()
	switch {
	case err != nil:
		return nil, err
	case v.Kind() == graph.KindType:
		name = v.Class().Name
	case v.Kind() != graph.KindString:
		return nil, m.classFrom.errorf("expected the name of a class, but this gives %s", brief(v))
	}
	class := m.named[name]
	if class == nil {
		class, err = m.s.x.concreteClass(Name{name, m.classFrom.place}, m.kind)
		m.named[name] = class
	}
	return class, err
}

// onlyFittingClass returns the one concrete edge class that can join the edge's ends.
func (m *maker) onlyFittingClass() (*graph.Class, error) {
	g := m.s.x.target
	alpha, omega := g.Class(m.s.ends[m.from].Element()), g.Class(m.s.ends[m.to].Element())
	pair := [2]graph.ClassID{alpha.ID, omega.ID}
	if class := m.fitting[pair]; class != nil {
		return class, nil
	}
	var found []*graph.Class
	for _, c := range g.Schema().Classes() {
		if c.Kind == graph.EdgeElement && !c.Abstract && alpha.IsA(c.From.Class) && omega.IsA(c.To.Class) {
			found = append(found, c)
		}
	}
	switch len(found) {
	case 0:
		return nil, m.errorf("no edge class leads from %s to %s", alpha.Name, omega.Name)
	case 1:
		m.fitting[pair] = found[0]
		return found[0], nil
	default:
		return nil, m.errorf("this edge needs a class, since several lead from %s to %s: %s",
			alpha.Name, omega.Name, strings.Join(classNames(found), ", "))
	}
}

// create makes the part's element; an edge joins the vertices in the stencil's ends.
func (m *maker) create(class *graph.Class) (graph.Element, error) {
	g := m.s.x.target
	if m.kind == graph.VertexElement {
		v, err := g.CreateVertex(class)
		return v.Element(), m.placed(err)
	}
	e, err := g.CreateEdge(class, m.s.ends[m.from], m.s.ends[m.to])
	return e.Element(), m.placed(err)
}

// setAttributes evaluates the settings in order, and hands each value to set.
func (m *maker) setAttributes(el graph.Element, set func(graph.Element, *graph.Attribute, graph.Value) error) error {
	for i, field := range m.fields {
		attribute := field.In(m.s.x.target.ClassID(el))
		if attribute == nil {
			return noSuchAttribute(m.s.x.target.Class(el), m.settings[i].attribute)
		}
		value, err := m.s.eval(m.values[i])
		if err != nil {
			return err
		}
		if err := set(el, attribute, value); err != nil {
			return m.values[i].placed(err)
		}
	}
	return nil
}
