package tg

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/graph/tgvalue"
)

// nullableMark says that a number or a Boolean may be undefined. To readers
// other than ours it is just a comment.
const nullableMark = "// may be undefined\n"

// declarations is the schema part of a file.
type declarations struct {
	line
	schema  *graph.Schema
	pkg     string // the current package
	numbers map[graph.ClassID]int64
	foreign string // the first thing that only tgdb's own reader takes
}

// declare writes a schema in JGraLab's order: packages breadth first, and in
// each its domains, vertex classes and edge classes, by name.
func declare(s *graph.Schema) *declarations {
	d := &declarations{schema: s, numbers: map[graph.ClassID]int64{}}
	definition := s.Definition()
	d.token("TGraph", "3")
	d.end()
	d.token("Schema")
	d.name(s.Name())
	d.end()
	d.class(s.Root(graph.GraphElement), definition.GraphClass)

	members := map[string][]func(){}
	for _, domain := range slices.SortedFunc(slices.Values(s.Domains()), func(a, b *graph.Domain) int {
		return cmp.Compare(a.Name, b.Name)
	}) {
		pkg, _ := split(domain.Name)
		members[pkg] = append(members[pkg], func() { d.domain(domain) })
	}
	for _, def := range slices.SortedFunc(slices.Values(definition.Classes), func(a, b graph.ClassDef) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Name, b.Name))
	}) {
		pkg, _ := split(def.Name)
		members[pkg] = append(members[pkg], func() { d.class(s.Class(def.Name), def) })
	}
	for _, pkg := range definition.Packages {
		members[pkg.Name] = append(members[pkg.Name], func() { d.comment(absolute(pkg.Name), pkg.Comments) })
	}
	for _, d.pkg = range slices.SortedFunc(slices.Values(append([]string{""}, s.Packages()...)), breadthFirst) {
		if d.pkg != "" {
			d.token("Package")
			d.name(d.pkg)
			d.end()
		}
		for _, write := range members[d.pkg] {
			write()
		}
	}
	return d
}

func breadthFirst(a, b string) int {
	return cmp.Or(cmp.Compare(strings.Count(a, "."), strings.Count(b, ".")), cmp.Compare(a, b))
}

func split(name string) (pkg, simple string) {
	i := strings.LastIndexByte(name, '.')
	return name[:max(i, 0)], name[i+1:]
}

// absolute spells a name so that the current package does not matter.
func absolute(name string) string {
	if strings.LastIndexByte(name, '.') > 0 && name[0] != '.' {
		return name
	}
	return "." + name
}

// relative spells a name as briefly as the current package allows.
func (d *declarations) relative(name string) string {
	switch pkg, simple := split(name); {
	case pkg != d.pkg, strings.HasPrefix(name, "."), simple == "":
	case pkg == "" || !slices.Contains([]string{"Boolean", "Integer", "Long", "Double", "String"}, simple):
		return simple
	}
	return absolute(name)
}

func (d *declarations) name(name string) {
	token := string(tgvalue.AppendName(nil, name))
	if d.token(token); token[0] == '"' {
		d.noteForeign("the name " + token)
	}
}

// declaredName writes a name that JGraLab wants to start in upper or in lower case.
func (d *declarations) declaredName(name string, wrongCase func(rune) bool) {
	if d.name(name); strings.IndexFunc(name, wrongCase) == 0 {
		d.noteForeign(fmt.Sprintf("the name %q for the case of its first letter", name))
	}
}

func (d *declarations) noteForeign(what string) { d.foreign = cmp.Or(d.foreign, what) }

// list writes n items between commas.
func (d *declarations) list(n int, item func(i int)) {
	for i := range n {
		if i > 0 {
			d.token(",")
		}
		item(i)
	}
}

func (d *declarations) comment(about string, lines []string) {
	if len(lines) == 0 {
		return
	}
	d.token("Comment")
	d.name(about)
	for _, text := range lines {
		d.quoted(text)
	}
	d.end()
}

func (d *declarations) domain(domain *graph.Domain) {
	if domain.IsEnum() {
		d.token("EnumDomain")
	} else {
		d.token("RecordDomain")
	}
	d.declaredName(d.relative(domain.Name), unicode.IsLower)
	d.token("(")
	d.list(len(domain.Constants), func(i int) { d.name(domain.Constants[i]) })
	d.list(len(domain.Components), func(i int) { d.typed(domain.Components[i].Name, domain.Components[i].Domain) })
	d.token(")")
	d.end()
	d.comment(d.relative(domain.Name), domain.Comments)
}

func (d *declarations) typed(name string, domain *graph.Domain) {
	d.declaredName(name, unicode.IsUpper)
	d.token(":")
	d.domainRef(domain)
}

func (d *declarations) domainRef(domain *graph.Domain) {
	if domain.Name != "" {
		d.name(d.relative(domain.Name))
		return
	}
	if d.token(domain.Kind.String()); domain.Element == nil {
		return
	}
	if d.token("<"); domain.Key != nil {
		d.domainRef(domain.Key)
		d.token(",")
	}
	d.domainRef(domain.Element)
	d.token(">")
}

func (d *declarations) class(c *graph.Class, def graph.ClassDef) {
	if c.Abstract && c.Kind != graph.GraphElement {
		d.token("abstract")
	}
	d.token([...]string{"VertexClass", "EdgeClass", "GraphClass"}[c.Kind])
	d.numbers[c.ID] = int64(len(d.numbers))
	d.number(d.numbers[c.ID])
	d.declaredName(d.relative(c.Name), unicode.IsLower)
	if len(c.Supers) > 0 {
		d.token(":")
		d.list(len(c.Supers), func(i int) { d.name(d.relative(c.Supers[i].Name)) })
	}
	if c.Kind == graph.EdgeElement {
		d.edgeEnd("from", c.From.Class, def.From)
		d.edgeEnd("to", c.To.Class, def.To)
	}
	d.attributes(c)
	for _, constraint := range c.Constraints {
		d.token("[")
		d.quoted(constraint.Message)
		if d.quoted(constraint.Predicate); constraint.Offenders != "" {
			d.quoted(constraint.Offenders)
		}
		d.token("]")
	}
	d.end()
	d.comment(d.relative(c.Name), c.Comments)
}

func (d *declarations) attributes(c *graph.Class) {
	own := slices.DeleteFunc(slices.Clone(c.Attributes), func(a *graph.Attribute) bool { return a.Owner != c })
	if len(own) == 0 {
		return
	}
	d.token("{")
	d.list(len(own), func(i int) {
		a := own[i]
		if d.typed(a.Name, a.Domain); a.Nullable && isPrimitive(a.Domain) {
			d.token(nullableMark)
		}
		if a.HasDefault {
			d.token("=")
			d.quoted(string(tgvalue.Append(nil, a.Default, a.Domain)))
		}
	})
	d.token("}")
}

func (d *declarations) edgeEnd(keyword string, class *graph.Class, def graph.EndDef) {
	if d.token(keyword); d.schema.Class(class.Name) == class {
		d.name(d.relative(class.Name))
	} else {
		d.name(".") // any vertex, in a schema that has its own class called Vertex
	}
	d.token("(")
	d.number(int64(def.Min))
	if d.token(","); def.Max == graph.Unbounded {
		d.token("*")
	} else {
		d.number(int64(def.Max))
	}
	if d.token(")"); def.Role != "" {
		d.token("role")
		d.name(def.Role)
	}
	if len(def.Redefines) > 0 {
		d.noteForeign("the redefined role " + def.Redefines[0])
		d.token("redefines")
		d.list(len(def.Redefines), func(i int) { d.name(def.Redefines[i]) })
	}
	if def.Aggregation != graph.NoAggregation {
		d.token("aggregation", def.Aggregation.String())
	}
}
