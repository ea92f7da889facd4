package tg

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/graph/tgvalue"
)

// schema resolves the declarations. It returns nil after a fault.
func (d *declarations) schema() *graph.Schema {
	d.checkReferences()
	d.attachComments()
	// A default can be read only once its domain is resolved.
	s := d.newSchema()
	if s == nil || len(d.defaults) == 0 {
		return s
	}
	for _, written := range d.defaults {
		d.readDefault(s, written)
	}
	return d.newSchema()
}

func (d *declarations) newSchema() *graph.Schema {
	if !d.ok() {
		return nil
	}
	s, err := graph.NewSchema(d.definition)
	at := int64(-1)
	if fault, ok := errors.AsType[*graph.DefinitionError](err); ok {
		at = d.places[fault.Name]
	}
	d.check(at, err)
	return s
}

func (d *declarations) checkReferences() {
	for _, r := range d.references {
		_, declared := d.places[r.name]
		if builtIn := r.what == "class" && (r.name == "Vertex" || r.name == "Edge" || r.name == ""); !declared && !builtIn {
			d.unknown(r.at, r.what, r.name)
		}
	}
}

func (d *declarations) unknown(at int64, what, name string) {
	if !d.ok() {
		return
	}
	known := slices.Sorted(maps.Keys(d.places))
	if what == "domain" {
		known = append(known, "Boolean", "Integer", "Long", "Double", "String")
	}
	fault := d.file.Errorf(at, "unknown %s %s", what, name)
	simple := simpleName(name)
	if _, inDefault := d.places[simple]; inDefault {
		fault.Hint = "the one in the default package is written ." + simple
	} else {
		fault = fault.Suggest(simple, known)
	}
	d.fail(fault)
}

func simpleName(name string) string { return name[strings.LastIndexByte(name, '.')+1:] }

func (d *declarations) attachComments() {
	targets := map[string]*[]string{d.definition.GraphClass.Name: &d.definition.GraphClass.Comments}
	for i := range d.definition.Domains {
		targets[d.definition.Domains[i].Name] = &d.definition.Domains[i].Comments
	}
	for i := range d.definition.Classes {
		targets[d.definition.Classes[i].Name] = &d.definition.Classes[i].Comments
	}
	for _, c := range d.comments {
		target := targets[c.qualified]
		initial, _ := utf8.DecodeRuneInString(simpleName(c.qualified))
		_, isPackage := d.packages[c.qualified]
		switch {
		case target != nil:
		case c.written == d.definition.GraphClass.Name:
			target = &d.definition.GraphClass.Comments
		case isPackage || !unicode.IsUpper(initial):
			target = &d.packageNamed(c.qualified).Comments
		default:
			d.unknown(c.at, "class or domain", c.qualified)
			return
		}
		*target = append(*target, c.lines...)
	}
}

func (d *declarations) readDefault(s *graph.Schema, written writtenDefault) {
	class := &d.definition.GraphClass
	if written.class >= 0 {
		class = &d.definition.Classes[written.class]
	}
	attribute := &class.Attributes[written.attribute]
	domain, err := s.ResolveDomain(attribute.Domain)
	if err == nil {
		attribute.Default, err = tgvalue.Parse(written.text, domain)
	}
	if err != nil {
		d.failAt(written.at, "in the default of %s: %s", attribute.Name, err.Error())
	}
}
