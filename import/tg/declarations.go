package tg

import (
	"math"
	"strings"

	"github.com/tgdb/tgdb/graph"
)

// nullableMark is the comment by which our exports say that a number or a
// Boolean may be undefined. To other readers it is just a comment.
const nullableMark = "// may be undefined"

// maxDomainDepth keeps the recursion small; the schema has its own, lower limit.
const maxDomainDepth = 100

// declarations is the schema part of a file, before its names are resolved.
type declarations struct {
	*parser
	definition graph.Definition
	places     map[string]int64 // of each class and domain
	numbers    map[int64]string // the classes by their number in a file of version 3
	packages   map[string]int   // indexes into definition.Packages
	references []reference
	defaults   []writtenDefault
	comments   []writtenComment
}

// reference is a use of a name that may be declared later.
type reference struct {
	name, what string
	at         int64
}

type writtenDefault struct {
	class     int // an index into definition.Classes, or -1 for the graph class
	attribute int
	text      string
	at        int64
}

type writtenComment struct {
	written, qualified string
	lines              []string
	at                 int64
}

// readDeclarations reads up to the Graph line or the end of the file.
func readDeclarations(p *parser) *declarations {
	d := &declarations{parser: p, places: map[string]int64{}, numbers: map[int64]string{}, packages: map[string]int{}}
	p.expect("TGraph")
	at := p.here()
	if p.version = p.number("the format's version", 0, math.MaxInt32); p.version != 2 && p.version != 3 {
		p.failAt(at, "TG version %d is not supported, only 2 and 3", p.version)
	}
	p.end()
	p.expect("Schema")
	d.definition.Name = p.name("the schema's name")
	p.end()
	for p.ok() && p.Accept("Comment") {
		d.comment()
		p.end()
	}
	p.expect("GraphClass")
	d.definition.GraphClass = d.class(graph.GraphElement, false)
	p.end()
	for p.ok() && p.Token() != "" && p.Token() != "Graph" {
		d.declaration()
		p.end()
	}
	return d
}

func (d *declarations) declaration() {
	abstract := d.Accept("abstract")
	switch {
	case d.Accept("VertexClass"):
		d.definition.Classes = append(d.definition.Classes, d.class(graph.VertexElement, abstract))
	case d.Accept("EdgeClass"):
		d.definition.Classes = append(d.definition.Classes, d.class(graph.EdgeElement, abstract))
	case abstract:
		d.fail(d.Unexpected("VertexClass or EdgeClass"))
	case d.Accept("EnumDomain"):
		d.domain(func(def *graph.DomainDef) { def.Constants = append(def.Constants, d.name("a constant")) })
	case d.Accept("RecordDomain"):
		d.domain(func(def *graph.DomainDef) {
			name := d.name("a component")
			d.expect(":")
			def.Components = append(def.Components, graph.ComponentDef{Name: name, Domain: d.domainRef(0)})
		})
	case d.Accept("Package"):
		if d.packageLine(); d.pkg != "" {
			d.packageNamed(d.pkg)
		}
	case d.Accept("Comment"):
		d.comment()
	default:
		d.fail(d.Unexpected("VertexClass, EdgeClass, EnumDomain, RecordDomain, Package, Comment or Graph"))
	}
}

func (d *declarations) packageNamed(name string) *graph.PackageDef {
	if _, known := d.packages[name]; !known {
		d.packages[name] = len(d.definition.Packages)
		d.definition.Packages = append(d.definition.Packages, graph.PackageDef{Name: name})
	}
	return &d.definition.Packages[d.packages[name]]
}

func (d *declarations) comment() {
	c := writtenComment{at: d.here()}
	c.written = d.name("what the comment is about")
	c.qualified = qualify(d.pkg, c.written)
	for c.lines = []string{d.quoted()}; d.atString(); {
		c.lines = append(c.lines, d.quoted())
	}
	d.comments = append(d.comments, c)
}

// declaredName reads the name that a declaration gives.
func (d *declarations) declaredName(wanted string) string {
	at := d.here()
	name := d.qualifiedName(wanted)
	d.places[name] = at
	return name
}

// usedName reads the name of a class or a domain.
func (d *declarations) usedName(what string) string {
	at := d.here()
	name := d.qualifiedName("a " + what)
	d.references = append(d.references, reference{name, what, at})
	return name
}

func (d *declarations) domain(member func(*graph.DomainDef)) {
	def := graph.DomainDef{Name: d.declaredName("the domain's name")}
	if d.expect("("); d.Token() != ")" {
		d.list(func() { member(&def) })
	}
	d.expect(")")
	d.definition.Domains = append(d.definition.Domains, def)
}

func (d *declarations) domainRef(depth int) graph.DomainRef {
	if depth > maxDomainDepth {
		d.failAt(d.here(), "domains are nested too deeply")
	}
	ref := graph.DomainRef{Name: strings.TrimPrefix(d.Token(), ".")}
	switch after := d.Scanner; ref.Name {
	case "Boolean", "Integer", "Long", "Double", "String":
		d.Next()
		return ref
	case "List", "Set", "Map":
		if after.Next(); !d.ok() || !after.Accept("<") {
			break
		}
		d.Scanner = after
		if ref.Name == "Map" {
			ref.Of = append(ref.Of, d.domainRef(depth+1))
			d.expect(",")
		}
		ref.Of = append(ref.Of, d.domainRef(depth+1))
		d.expect(">")
		return ref
	}
	return graph.DomainRef{Name: d.usedName("domain")}
}

func (d *declarations) class(kind graph.ElementKind, abstract bool) graph.ClassDef {
	def := graph.ClassDef{Kind: kind, Abstract: abstract}
	at, number := d.here(), int64(len(d.numbers))
	if d.version == 3 {
		number = d.number("the class's number", 0, math.MaxInt32)
	}
	def.Name = d.declaredName("the class's name")
	if other, taken := d.numbers[number]; taken {
		d.failAt(at, "the number %d already belongs to %s", number, other)
	}
	d.numbers[number] = def.Name
	if kind != graph.GraphElement && d.Accept(":") {
		d.list(func() { def.Supers = append(def.Supers, d.usedName("class")) })
	}
	if kind == graph.EdgeElement {
		def.From = d.edgeEnd("from")
		def.To = d.edgeEnd("to")
	}
	if d.Accept("{") && !d.Accept("}") {
		d.list(func() { def.Attributes = append(def.Attributes, d.attribute(&def)) })
		d.expect("}")
	}
	for d.ok() && d.Accept("[") {
		c := graph.Constraint{Message: d.quoted(), Predicate: d.quoted()}
		if d.atString() {
			c.Offenders = d.quoted()
		}
		d.expect("]")
		def.Constraints = append(def.Constraints, c)
	}
	return def
}

func (d *declarations) attribute(owner *graph.ClassDef) graph.AttributeDef {
	start := d.Offset()
	def := graph.AttributeDef{Name: d.name("an attribute")}
	d.expect(":")
	def.Domain = d.domainRef(0)
	def.Nullable = strings.Contains(d.statement[start:d.Offset()], nullableMark)
	if d.Accept("=") {
		at, class := d.here(), len(d.definition.Classes)
		if owner.Kind == graph.GraphElement {
			class = -1
		}
		d.defaults = append(d.defaults, writtenDefault{class, len(owner.Attributes), d.quoted(), at})
	}
	return def
}

func (d *declarations) edgeEnd(keyword string) graph.EndDef {
	d.expect(keyword)
	end := graph.EndDef{Class: d.usedName("class"), Max: graph.Unbounded}
	d.expect("(")
	end.Min = int(d.number("a lower bound", 0, math.MaxInt32))
	if d.expect(","); !d.Accept("*") {
		end.Max = int(d.number(`"*" or an upper bound`, int64(end.Min), math.MaxInt32))
	}
	d.expect(")")
	if d.Accept("role") {
		end.Role = d.name("a role")
	}
	if d.Accept("redefines") {
		d.list(func() { end.Redefines = append(end.Redefines, d.name("a role")) })
	}
	switch {
	case !d.Accept("aggregation"), d.Accept("none"):
	case d.Accept("shared"):
		end.Aggregation = graph.Shared
	case d.Accept("composite"):
		end.Aggregation = graph.Composite
	default:
		d.fail(d.Unexpected("none, shared or composite"))
	}
	return end
}
