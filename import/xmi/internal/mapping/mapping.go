// Package mapping makes a schema of a metamodel, and records in the metamodel what became of each
// of its parts.
package mapping

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/import/xmi/internal/warn"
	"github.com/tgdb/tgdb/source"
)

// Source is a linked metamodel, with what only the mapping needs to know about it.
type Source struct {
	*ecore.Metamodel
	Places  map[*ecore.Class]Place
	Edges   map[*ecore.Class]map[string]string // the details of each ecore.EdgeAnnotation
	Aliases map[string]string                  // the nsURIs of packages, by the other namespaces that files have for them
}

// Place is where a class is declared.
type Place struct {
	File   *load.File
	Offset int64
}

// NewSource returns an empty Source.
func NewSource() *Source {
	return &Source{Metamodel: &ecore.Metamodel{}, Places: map[*ecore.Class]Place{}, Edges: map[*ecore.Class]map[string]string{}}
}

func (s *Source) errorf(c *ecore.Class, format string, args ...any) *source.Error {
	if place, ok := s.Places[c]; ok {
		return place.File.Errorf(place.Offset, format, args...)
	}
	return &source.Error{Message: fmt.Sprintf(format, args...)}
}

type mapper struct {
	*Source
	warnings   *warn.Log
	taken      map[string]bool // the qualified names of classes and domains
	definition graph.Definition
}

// Schema maps a metamodel. The edge classes are those to have besides the annotated ones.
func Schema(s *Source, edgeClasses []load.EdgeClass, warnings *warn.Log) (*graph.Schema, error) {
	m := &mapper{Source: s, warnings: warnings, taken: map[string]bool{}}
	title := m.namePackages()
	for _, c := range m.Classes {
		c.Mapped = m.claim(c.Package, cmp.Or(c.Name, "_"))
	}
	m.defineEnums()
	if err := m.chooseEdgeClasses(edgeClasses); err != nil {
		return nil, err
	}
	m.nameAttributes()
	for _, c := range m.Classes {
		if err := m.defineClass(c); err != nil {
			return nil, err
		}
	}
	for _, f := range m.Features {
		m.defineLinks(f)
	}
	m.definition.Name = strings.ToLower(title) + "." + Capitalise(title) + "Schema"
	m.definition.GraphClass.Name = m.claim(&ecore.Package{}, Capitalise(title)+"Graph")
	schema, err := graph.NewSchema(m.definition)
	if fault := (*graph.DefinitionError)(nil); errors.As(err, &fault) {
		if i := slices.IndexFunc(m.Classes, func(c *ecore.Class) bool { return c.Mapped == fault.Name }); i >= 0 {
			return nil, m.errorf(m.Classes[i], "%v", err)
		}
	}
	return schema, err
}

// namePackages returns the name of the first root package too. The built-in packages count as
// roots only where there is no other.
func (m *mapper) namePackages() (title string) {
	var roots []*ecore.Package
	for _, p := range m.Packages {
		if p.Parent == nil && !p.Builtin() {
			roots = append(roots, p)
		}
	}
	if len(roots) == 0 {
		roots = m.Packages[:min(len(m.Packages), 1)]
	}
	taken := map[string]bool{}
	for _, p := range m.Packages {
		if len(roots) == 1 && p == roots[0] {
			continue
		}
		p.Mapped = undotted(cmp.Or(p.Name, "_"))
		if p.Parent != nil {
			p.Mapped = qualify(p.Parent, p.Mapped)
		}
		p.Mapped = distinct(taken, p.Mapped)
	}
	if len(roots) == 0 || strings.ContainsFunc(roots[0].Name, isPunctuation) {
		return "model"
	}
	return cmp.Or(roots[0].Name, "model")
}

func isPunctuation(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }

func undotted(name string) string { return strings.NewReplacer(".", "_", ":", "_").Replace(name) }

func qualify(p *ecore.Package, name string) string {
	if p.Mapped == "" {
		return name
	}
	return p.Mapped + "." + name
}

func (m *mapper) claim(p *ecore.Package, name string) string {
	return distinct(m.taken, qualify(p, undotted(name)))
}

// distinct takes a name, adding 2 and then one I after another while it is taken.
func distinct(taken map[string]bool, name string) string {
	if taken[name] {
		name += "2"
	}
	for taken[name] {
		name += "I"
	}
	taken[name] = true
	return name
}

// Capitalise returns the name with an upper-case first letter.
func Capitalise(name string) string {
	first, size := utf8.DecodeRuneInString(name)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + name[size:]
}

func (m *mapper) defineEnums() {
	for _, basic := range []string{"Boolean", "Integer", "Long", "Double", "String"} {
		m.taken[basic] = true
	}
	for _, t := range m.Types {
		if !t.Enum {
			continue
		}
		t.Mapped = m.claim(t.Package, cmp.Or(t.Name, "_"))
		domain := graph.DomainDef{Name: t.Mapped}
		taken := map[string]bool{}
		for i := range t.Literals {
			t.Literals[i].Name = distinct(taken, t.Literals[i].Name)
			domain.Constants = append(domain.Constants, t.Literals[i].Name)
		}
		m.definition.Domains = append(m.definition.Domains, domain)
	}
}

// nameAttributes gives each attribute its own name, unless a class has an earlier one of that name.
// EMF loads such metamodels, though they are invalid. An attribute that is hidden even in its own
// class is left out, and one that cannot share a column with its namesake is renamed.
func (m *mapper) nameAttributes() {
	for _, f := range m.Features {
		if f.IsAttribute() && !f.Derived && f.Owner.Attribute(f.Name) == f {
			f.Mapped = f.Name
		}
	}
	for _, c := range m.Classes {
		seen := map[string]*ecore.Feature{}
		for _, f := range c.All {
			if !f.IsAttribute() || f.Mapped == "" {
				continue
			}
			if other := seen[f.Mapped]; other != nil && (other.Type.Domain() != f.Type.Domain() || other.IsMany() != f.IsMany()) {
				f.Mapped = fmt.Sprintf("%s_%d", f.Name, f.Index)
				m.warn(c, "%s inherits both %s and %s, so the latter is called %s", c.Name, other, f, f.Mapped)
			}
			seen[f.Mapped] = f
		}
	}
}

func (m *mapper) warn(c *ecore.Class, format string, args ...any) {
	if place, ok := m.Places[c]; ok {
		m.warnings.Add(place.File, place.Offset, format, args...)
	}
}

func (m *mapper) defineClass(c *ecore.Class) error {
	def := graph.ClassDef{Name: c.Mapped, Abstract: c.Abstract}
	var edgeSupers []*ecore.Class
	for _, super := range c.Supers {
		if super.IsEdge() == c.IsEdge() {
			def.Supers = append(def.Supers, super.Mapped)
		}
		if super.IsEdge() {
			edgeSupers = append(edgeSupers, super)
		}
	}
	for _, f := range c.All {
		// An edge class cannot inherit from a vertex class, so it declares that one's attributes itself.
		own := f.Owner == c || c.IsEdge() && !slices.ContainsFunc(edgeSupers, func(s *ecore.Class) bool { return s.IsA(f.Owner) })
		if own && f.IsAttribute() && f.Mapped != "" && c.Attribute(f.Name) == f {
			def.Attributes = append(def.Attributes, attribute(f))
		}
	}
	if c.IsEdge() {
		if err := m.defineEnds(c, &def, len(edgeSupers) > 0); err != nil {
			return err
		}
	}
	m.definition.Classes = append(m.definition.Classes, def)
	return nil
}

func attribute(f *ecore.Feature) graph.AttributeDef {
	def := graph.AttributeDef{Name: f.Mapped, Domain: graph.DomainRef{Name: f.Type.Domain()}, Default: f.Absent()}
	switch {
	case f.IsMany():
		def.Domain = graph.DomainRef{Name: "List", Of: []graph.DomainRef{def.Domain}}
	case !def.Default.IsDefined() || !f.Type.Zero().IsDefined():
		def.Nullable = true
	case f.Default == nil && def.Default.Kind() != graph.KindString:
		def.Default = graph.Value{} // false and 0 go without saying
	}
	return def
}
