package mapping

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/source"
)

// chooseEdgeClasses sets From and To of each class whose objects are edges.
func (m *mapper) chooseEdgeClasses(chosen []load.EdgeClass) error {
	for _, choice := range chosen {
		c, err := m.classNamed(choice.Class)
		if err != nil {
			return err
		}
		m.Edges[c] = map[string]string{"from": choice.From, "to": choice.To}
	}
	for _, c := range m.Classes {
		for _, super := range append(slices.Clip(c.Ancestors), c) {
			if details, ok := m.Edges[super]; ok {
				if err := m.setEnds(c, super, details); err != nil {
					return err
				}
			}
		}
	}
	for _, c := range m.Classes {
		for _, end := range []*ecore.Feature{c.From, c.To} {
			if end != nil && m.target(end) != nil && end.Target.IsEdge() {
				return m.errorf(c, "%s cannot be an edge class: its end %s leads to the edge class %s", c.Name, end.Name, end.Target.Name)
			}
		}
	}
	return nil
}

// classNamed accepts a class's simple name, or any longer tail of the names of its packages.
func (m *mapper) classNamed(name string) (*ecore.Class, error) {
	var found []*ecore.Class
	var names []string
	for _, c := range m.Classes {
		if c.Mapped == name {
			return c, nil
		}
		full := "." + c.Name
		for p := c.Package; p != nil; p = p.Parent {
			full = "." + p.Name + full
		}
		if strings.HasSuffix(full, "."+name) {
			found = append(found, c)
		}
		names = append(names, c.Mapped)
	}
	switch len(found) {
	case 0:
		fault := &source.Error{Message: fmt.Sprintf("--edge-class: the metamodel has no class %s", name)}
		return nil, fault.Suggest(name, names)
	case 1:
		return found[0], nil
	default:
		return nil, fmt.Errorf("--edge-class: %s could be %s or %s", name, found[0].Mapped, found[1].Mapped)
	}
}

// setEnds gives c the ends that it, or one of its ancestors, is declared to have.
func (m *mapper) setEnds(c, declarer *ecore.Class, details map[string]string) error {
	if c.IsEdge() && details["from"] == "" && details["to"] == "" {
		return nil
	}
	var ends [2]*ecore.Feature
	for i, name := range []string{cmp.Or(details["from"], "source"), cmp.Or(details["to"], "target")} {
		if ends[i] = declarer.Reference(name); ends[i] == nil || ends[i].Derived {
			var names []string
			for _, f := range declarer.All {
				if !f.IsAttribute() && !f.Derived {
					names = append(names, f.Name)
				}
			}
			return m.errorf(declarer, "the edge class %s has no reference %s", declarer.Name, name).Suggest(name, names)
		}
		if ends[i].IsMany() || ends[i].Containment {
			return m.errorf(declarer, "%s cannot be the end of an edge, as it is a list or a containment", ends[i])
		}
	}
	switch {
	case ends[0] == ends[1]:
		return m.errorf(declarer, "the edge class %s needs two different references for its ends", declarer.Name)
	case c.IsEdge() && [2]*ecore.Feature{c.From, c.To} != ends:
		return m.errorf(c, "the edge class %s would run both from %s to %s and from %s to %s", c.Name, c.From, c.To, ends[0], ends[1])
	}
	c.From, c.To = ends[0], ends[1]
	return nil
}

// target returns the class that all of a reference's values have, or nil.
func (m *mapper) target(f *ecore.Feature) *ecore.Class {
	if m.Inferred {
		return nil
	}
	return f.Target
}

func mapped(c *ecore.Class) string {
	if c == nil {
		return ""
	}
	return c.Mapped
}

// defineEnds completes the definition of a class whose objects are edges.
func (m *mapper) defineEnds(c *ecore.Class, def *graph.ClassDef, inherits bool) error {
	def.Kind = graph.EdgeElement
	def.From, def.To = m.objectEnd(c.From, c.To, inherits), m.objectEnd(c.To, c.From, inherits)
	return cmp.Or(m.adjustEnd(c, &def.From, "from"), m.adjustEnd(c, &def.To, "to"))
}

func (m *mapper) objectEnd(end, other *ecore.Feature, inherits bool) graph.EndDef {
	def := graph.EndDef{Class: mapped(m.target(end)), Max: graph.Unbounded}
	if edges := other.Opposite; edges != nil {
		def.Max = edges.Upper
		if !inherits && edges.Target == end.Owner {
			def.Min = edges.Lower
		}
	}
	if !inherits {
		def.Role = end.Name
	}
	return def
}

// adjustEnd applies the details by which an exported .ecore describes an end exactly.
func (m *mapper) adjustEnd(c *ecore.Class, def *graph.EndDef, side string) error {
	for _, ancestor := range append(slices.Clip(c.Ancestors), c) {
		def.Class = cmp.Or(m.Edges[ancestor][side+"Class"], def.Class)
	}
	details := m.Edges[c]
	if role, ok := details[side+"Role"]; ok {
		def.Role = role
	}
	def.Redefines = strings.Fields(details[side+"Redefines"])
	if bounds, ok := details[side+"Bounds"]; ok {
		if _, err := fmt.Sscanf(bounds, "%d..%d", &def.Min, &def.Max); err != nil {
			return m.errorf(c, "%sBounds must be like 0..1, or 0..-1 for no limit", side)
		}
	}
	for _, kind := range []graph.Aggregation{graph.Shared, graph.Composite} {
		if details[side+"Aggregation"] == kind.String() {
			def.Aggregation = kind
		}
	}
	return nil
}

// defineLinks makes the edge class of a reference between vertices, and of its opposite.
func (m *mapper) defineLinks(f *ecore.Feature) {
	if f.IsAttribute() || f.Mapped != "" || !m.joinsVertices(f) {
		return
	}
	if g := f.Opposite; g != nil && !m.joinsVertices(g) {
		return
	} else if g != nil && (g.Containment || !f.Containment && g.Name < f.Name) {
		f = g
	}
	def := graph.ClassDef{
		Kind: graph.EdgeElement,
		From: graph.EndDef{Class: f.Owner.Mapped, Max: graph.Unbounded},
		To:   graph.EndDef{Class: mapped(m.target(f)), Min: f.Lower, Max: f.Upper, Role: f.Name},
	}
	subject, verb := f.Owner.Name, "LinksTo"
	if f.Containment {
		verb, def.From.Max, def.To.Aggregation = "Contains", 1, graph.Composite
	}
	if g := f.Opposite; g != nil {
		subject = g.Name
		def.From = graph.EndDef{Class: mapped(wider(f.Owner, g.Target)), Min: g.Lower, Max: g.Upper, Role: g.Name}
		def.To.Class = mapped(wider(g.Owner, f.Target))
	}
	def.Name = m.claim(f.Owner.Package, Capitalise(subject)+verb+Capitalise(f.Name))
	if g := f.Opposite; g != nil {
		g.Mapped, g.Backward = def.Name, g != f
	}
	f.Mapped = def.Name
	m.definition.Classes = append(m.definition.Classes, def)
}

func (m *mapper) joinsVertices(f *ecore.Feature) bool {
	return !f.Derived && !f.Owner.IsEdge() && (m.target(f) == nil || !f.Target.IsEdge())
}

// wider returns a class that covers both the owner of a reference and its opposite's target, which
// in most metamodels are the same.
func wider(owner, target *ecore.Class) *ecore.Class {
	switch {
	case target != nil && target.IsA(owner):
		return owner
	case owner.IsA(target):
		return target
	default:
		return nil
	}
}
