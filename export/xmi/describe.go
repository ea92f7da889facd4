package xmi

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tgdb/tgdb/export/internal/emit"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
)

// describer adds to a metamodel what a schema has and it lacks. Each new edge class becomes a class
// of objects, as only those have attributes, superclasses and an order of their own.
type describer struct {
	*ecore.Metamodel
	job     *emit.Job
	schema  *graph.Schema
	classes map[string]*ecore.Class // by the schema's name
	links   map[string]bool         // the edge classes that stand for references
	taken   map[scopedName]bool
	added   bool
}

type scopedName struct {
	scope *ecore.Package
	name  string
}

// describe reports whether it added anything.
func describe(job *emit.Job, meta *ecore.Metamodel) (added bool, err error) {
	d := &describer{
		Metamodel: meta, job: job, schema: job.Graph.Schema(),
		classes: map[string]*ecore.Class{}, links: map[string]bool{}, taken: map[scopedName]bool{},
	}
	for _, c := range meta.Classes {
		d.classes[c.Mapped], d.taken[scopedName{c.Package, c.Name}] = c, true
	}
	for _, t := range meta.Types {
		d.taken[scopedName{t.Package, t.Name}] = true
	}
	for _, f := range meta.Features {
		d.links[f.Mapped] = d.links[f.Mapped] || !f.IsAttribute()
	}
	for _, step := range []func(){d.addClasses, d.addEnds, d.addAttributes} {
		step()
		if err := d.Link(); err != nil {
			return false, err
		}
	}
	for _, a := range d.schema.Root(graph.GraphElement).Attributes {
		if job.Graph.Get(graph.Self, a).IsDefined() {
			job.Warn("XMI has no place for the graph's own attribute %s; GXL and TG keep it", a.Name)
		}
	}
	return d.added, nil
}

func (d *describer) addClasses() {
	for _, c := range d.schema.Classes() {
		if d.classes[c.Name] == nil && !d.links[c.Name] {
			d.classes[c.Name] = d.newClass(c.Name, c.Abstract)
		}
	}
	for _, c := range d.schema.Classes() {
		class := d.classes[c.Name]
		if class == nil && len(c.Attributes) > 0 {
			d.job.Warn("the edges of %s are links of a reference, so XMI has no place for their attributes", c.Name)
		}
		for _, super := range c.Supers {
			if s := d.classes[super.Name]; class != nil && s != nil && !slices.Contains(class.Supers, s) {
				class.Supers, d.added = append(class.Supers, s), true
			}
		}
	}
}

func (d *describer) newClass(qualified string, abstract bool) *ecore.Class {
	c := &ecore.Class{Abstract: abstract, Mapped: qualified}
	c.Package, c.Name = d.claim(qualified)
	d.Classes, d.added = append(d.Classes, c), true
	return c
}

// claim returns the package for a qualified name, and a name that is free in it.
func (d *describer) claim(qualified string) (*ecore.Package, string) {
	dot := strings.LastIndexByte(qualified, '.')
	p, name := d.packageFor(qualified[:max(dot, 0)]), identifier(qualified[dot+1:])
	for d.taken[scopedName{p, name}] {
		name += "_"
	}
	d.taken[scopedName{p, name}] = true
	return p, name
}

func (d *describer) packageFor(mapped string) *ecore.Package {
	for _, p := range d.Packages {
		if p.Mapped == mapped && !p.Builtin() {
			return p
		}
	}
	p := &ecore.Package{Mapped: mapped}
	if mapped == "" {
		title := d.schema.Name()[strings.LastIndexByte(d.schema.Name(), '.')+1:]
		p.Name = identifier(strings.ToLower(strings.TrimSuffix(title, "Schema")))
		p.URI = "urn:tgdb:" + escapeURI(d.schema.Name())
	} else {
		p.Parent, p.Name = d.claim(mapped)
		p.URI = p.Parent.URI + "/" + escapeURI(p.Name)
	}
	p.Prefix = p.Name
	d.Packages = append(d.Packages, p)
	return p
}

// identifier replaces what neither XML nor Ecore admits in a name.
func identifier(name string) string {
	name = strings.Map(func(r rune) rune {
		if r == '_' || unicode.IsDigit(r) || unicode.IsLetter(r) && (r < unicode.MaxASCII || r >= 'À') {
			return r
		}
		return '_'
	}, name)
	if strings.IndexFunc(name, func(r rune) bool { return !unicode.IsDigit(r) }) != 0 || name == "xmlns" {
		return "_" + name
	}
	return name
}

// addEnds gives each new edge class two references for its ends, declared once at the top of its
// hierarchy. Hierarchies that join further down get a common top for them.
func (d *describer) addEnds() {
	var common *ecore.Class
	for _, c := range d.schema.Classes() {
		class := d.classes[c.Name]
		if c.Kind != graph.EdgeElement || class == nil || class.IsEdge() || len(class.Supers) > 0 {
			continue
		}
		if !joinsAnother(c) {
			d.declareEnds(class, c)
			continue
		}
		if common == nil {
			common = d.newClass("Edge", true)
			common.Mapped = ""
			d.declareEnds(common, d.schema.Root(graph.EdgeElement))
		}
		class.Supers, class.From, class.To = []*ecore.Class{common}, common.From, common.To
	}
	for _, class := range d.Classes {
		if i := slices.IndexFunc(class.Ancestors, (*ecore.Class).IsEdge); i >= 0 && !class.IsEdge() {
			class.From, class.To = class.Ancestors[i].From, class.Ancestors[i].To
		}
	}
}

// joinsAnother reports whether a class below top has a superclass that is not below top.
func joinsAnother(top *graph.Class) bool {
	for id := range top.Family().All() {
		if c := top.Schema().ClassByID(id); c != top && slices.ContainsFunc(c.Supers, func(s *graph.Class) bool { return !s.IsA(top) }) {
			return true
		}
	}
	return false
}

func (d *describer) declareEnds(class *ecore.Class, c *graph.Class) {
	end := func(name string, target *graph.Class) *ecore.Feature {
		for familyHas(c, name) {
			name += "_"
		}
		f := &ecore.Feature{Owner: class, Name: name, Lower: 1, Upper: 1, Target: d.classes[target.Name]}
		d.Features = append(d.Features, f)
		return f
	}
	class.From, class.To = end("source", c.From.Class), end("target", c.To.Class)
}

// familyHas reports whether the class, or one below it, has an attribute of that name.
func familyHas(c *graph.Class, name string) bool {
	for id := range c.Family().All() {
		if c.Schema().ClassByID(id).Attribute(name) != nil {
			return true
		}
	}
	return false
}

func (d *describer) addAttributes() {
	for _, c := range d.schema.Classes() {
		class := d.classes[c.Name]
		for _, a := range c.Attributes {
			// A reference's edge class cannot pass its attributes on, so its heirs declare them.
			own := a.Owner == c || d.links[a.Owner.Name]
			described := func(f *ecore.Feature) bool { return f.IsAttribute() && f.Mapped == a.Name }
			if class != nil && own && !slices.ContainsFunc(class.All, described) {
				d.addAttribute(class, c, a)
			}
		}
	}
}

func (d *describer) addAttribute(class *ecore.Class, c *graph.Class, a *graph.Attribute) {
	f := &ecore.Feature{Owner: class, Name: identifier(a.Name), Upper: 1, Mapped: a.Name}
	named := func(other *ecore.Feature) bool { return other.Name == f.Name }
	for slices.ContainsFunc(class.All, named) || f.Name != a.Name && familyHas(c, f.Name) {
		f.Name += "_"
	}
	if domain := a.Domain; (domain.Kind == graph.KindList || domain.Kind == graph.KindSet) && isScalar(domain.Element) {
		f.Upper, f.Type = ecore.Unbounded, d.dataType(domain.Element, true)
	} else if f.Type = d.dataType(domain, a.Nullable); a.HasDefault {
		if text, err := format(f, domain, a.Default); err == nil && emit.FitsXML(text) {
			f.Default = &text
		}
	}
	d.Features, class.All, d.added = append(d.Features, f), append(class.All, f), true
}

func isScalar(d *graph.Domain) bool { return d.Kind <= graph.KindString }

func (d *describer) dataType(domain *graph.Domain, nullable bool) *ecore.DataType {
	if domain.IsEnum() {
		return d.enum(domain)
	}
	// By whether it admits null, the name of Ecore's type and its Java class.
	spellings, ok := map[graph.Kind][2][2]string{
		graph.KindBoolean: {{"EBoolean", "boolean"}, {"EBooleanObject", "java.lang.Boolean"}},
		graph.KindInteger: {{"EInt", "int"}, {"EIntegerObject", "java.lang.Integer"}},
		graph.KindLong:    {{"ELong", "long"}, {"ELongObject", "java.lang.Long"}},
		graph.KindDouble:  {{"EDouble", "double"}, {"EDoubleObject", "java.lang.Double"}},
	}[domain.Kind]
	switch {
	case !ok:
		if !isScalar(domain) {
			d.job.Warn("Ecore has no type for %s, so its values are text as in a TG file", domain)
		}
		return d.builtin("EString", "")
	case nullable:
		return d.builtin(spellings[1][0], spellings[1][1])
	default:
		return d.builtin(spellings[0][0], spellings[0][1])
	}
}

func (d *describer) builtin(name, java string) *ecore.DataType {
	for _, t := range d.Types {
		if t.Name == name && t.Package.URI == ecore.EcoreURI {
			return t
		}
	}
	t := &ecore.DataType{Package: &ecore.Package{Name: "ecore", URI: ecore.EcoreURI}, Name: name, Java: java}
	d.Types = append(d.Types, t)
	return t
}

func (d *describer) enum(domain *graph.Domain) *ecore.DataType {
	for _, t := range d.Types {
		if t.Enum && t.Mapped == domain.Name {
			return t
		}
	}
	t := &ecore.DataType{Enum: true, Mapped: domain.Name}
	t.Package, t.Name = d.claim(domain.Name)
	for _, constant := range domain.Constants {
		t.Literals = append(t.Literals, ecore.Literal{Name: constant, Text: constant})
	}
	d.Types = append(d.Types, t)
	return t
}
