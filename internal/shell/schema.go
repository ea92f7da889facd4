package shell

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/internal/render"
)

func (s *shell) schema(ctx context.Context, args []string) error {
	schema, err := s.session.Schema(ctx, s.session.Graph())
	if err != nil {
		return err
	}
	counts, err := s.instanceCounts(ctx, schema)
	switch {
	case err != nil:
		return err
	case len(args) == 0 && s.Format == render.Table:
		return s.printDeclarations(schema, counts)
	case len(args) == 0:
		return s.printClassRows(schema, counts)
	}
	classes := schema.ClassesNamed(args[0])
	if len(classes) == 0 {
		return unknown("class", args[0], schema.ClassNames())
	}
	for _, c := range classes {
		if err := s.printClass(c, counts); err != nil {
			return err
		}
	}
	return nil
}

// instanceCounts counts each class's instances with those of its subclasses, as V{C} does.
func (s *shell) instanceCounts(ctx context.Context, schema *graph.Schema) (map[*graph.Class]int, error) {
	info, err := s.session.Info(ctx)
	if err != nil {
		return nil, err
	}
	direct := map[string]int{}
	for _, g := range info.Graphs {
		if g.Name == s.session.Graph() {
			for _, c := range g.Classes {
				direct[c.Name] = c.Count
			}
		}
	}
	counts := map[*graph.Class]int{}
	for _, c := range schema.Classes() {
		for id := range c.Family().All() {
			counts[c] += direct[schema.ClassByID(id).Name]
		}
	}
	return counts, nil
}

func (s *shell) printDeclarations(schema *graph.Schema, counts map[*graph.Class]int) error {
	p := s.newPage()
	p.line("%s", p.code("Schema "+schema.Name()))
	p.declare(schema.Root(graph.GraphElement), counts)
	for _, d := range schema.Domains() {
		keyword, members := "EnumDomain", slices.Clone(d.Constants)
		for _, c := range d.Components {
			keyword, members = "RecordDomain", append(members, c.Name+": "+c.Domain.String())
		}
		p.declaration(keyword, d.Name+" ("+strings.Join(members, ", ")+")")
	}
	for _, kind := range []graph.ElementKind{graph.VertexElement, graph.EdgeElement} {
		p.line("")
		for _, c := range schema.Classes() {
			if c.Kind == kind {
				p.declare(c, counts)
			}
		}
	}
	return p.print()
}

// declare adds a class much as TG declares it, with the number of its instances.
func (p *page) declare(c *graph.Class, counts map[*graph.Class]int) {
	keyword, text := [...]string{"VertexClass", "EdgeClass", "GraphClass"}[c.Kind], c.Name
	if c.Abstract {
		keyword = "abstract " + keyword
	}
	if len(c.Supers) > 0 {
		text += ": " + classNames(c.Supers)
	}
	if c.Kind == graph.EdgeElement {
		text += " from " + describeEnd(c.From) + " to " + describeEnd(c.To)
	}
	if own := ownAttributes(c); own != "" {
		text += " {" + own + "}"
	}
	if n := counts[c]; n > 0 {
		text += "  // " + strconv.Itoa(n)
	}
	p.declaration(keyword, text)
}

func (p *page) declaration(keyword, text string) {
	p.line("%s %s", p.paint(keywordColor, keyword), p.code(text))
}

func classNames(classes []*graph.Class) string {
	var names []string
	for _, c := range classes {
		names = append(names, c.Name)
	}
	return strings.Join(names, ", ")
}

func ownAttributes(c *graph.Class) string {
	var own []string
	for _, a := range c.Attributes {
		if a.Owner == c {
			own = append(own, a.Name+": "+a.Domain.String())
		}
	}
	return strings.Join(own, ", ")
}

func describeEnd(end graph.End) string {
	text := end.Class.Name
	if end.Min != 0 || end.Max != graph.Unbounded {
		text += " " + multiplicity(end)
	}
	if end.Role != "" {
		text += " role " + end.Role
	}
	if end.Aggregation != graph.NoAggregation {
		text += " " + end.Aggregation.String()
	}
	return text
}

func multiplicity(end graph.End) string {
	if end.Max == graph.Unbounded {
		return fmt.Sprintf("(%d,*)", end.Min)
	}
	return fmt.Sprintf("(%d,%d)", end.Min, end.Max)
}

func (s *shell) printClassRows(schema *graph.Schema, counts map[*graph.Class]int) error {
	var rows [][]any
	for _, c := range schema.Classes() {
		var from, to any
		if c.Kind == graph.EdgeElement {
			from, to = describeEnd(c.From), describeEnd(c.To)
		}
		rows = append(rows, []any{c.Name, c.Kind, c.Abstract, classNames(c.Supers), from, to, ownAttributes(c), counts[c]})
	}
	titles := []string{"class", "kind", "abstract", "superclasses", "from", "to", "attributes", "count"}
	return render.Rows(s.Stdout, titles, rows, s.results())
}

// printClass shows all attributes of a class. For people it adds its relatives and its edges.
func (s *shell) printClass(c *graph.Class, counts map[*graph.Class]int) error {
	var attributes [][]any
	for _, a := range c.Attributes {
		var initial any
		if a.HasDefault {
			initial = a.Default.Brief()
		}
		attributes = append(attributes, []any{a.Name, a.Domain, initial, a.Owner.Name})
	}
	attributeTitles := []string{"attribute", "domain", "default", "declared in"}
	if s.Format != render.Table {
		return render.Rows(s.Stdout, attributeTitles, attributes, s.results())
	}
	p := s.newPage()
	p.declare(c, counts)
	for _, comment := range c.Comments {
		p.wrap("  ", comment)
	}
	if len(c.Subs) > 0 {
		p.wrap("  ", "Subclasses: "+classNames(c.Subs))
	}
	for _, constraint := range c.Constraints {
		p.wrap("  ", "Constraint: "+constraint.Message)
	}
	err := p.print()
	if err == nil && len(attributes) > 0 {
		err = render.Rows(s.Stdout, attributeTitles, attributes, s.results())
	}
	if steps := stepsFrom(c); err == nil && len(steps) > 0 {
		err = render.Rows(s.Stdout, []string{"step", "role", "leads to", "how many"}, steps, s.results())
	}
	return err
}

// stepsFrom lists the path steps that can leave a vertex of a class.
func stepsFrom(c *graph.Class) (rows [][]any) {
	for _, e := range c.Schema().Classes() {
		step := func(arrow string, near, far graph.End) {
			if e.Kind == graph.EdgeElement && c.IsA(near.Class) {
				rows = append(rows, []any{arrow + "{" + e.Name + "}", far.Role, far.Class.Name, multiplicity(far)})
			}
		}
		step("-->", e.From, e.To)
		step("<--", e.To, e.From)
	}
	return rows
}
