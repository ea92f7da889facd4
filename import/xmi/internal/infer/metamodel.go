package infer

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/xmi/internal/mapping"
	"github.com/tgdb/tgdb/import/xmi/internal/warn"
)

type builder struct {
	*Survey
	source  *mapping.Source
	built   map[*class]*ecore.Class
	types   map[string]*ecore.DataType
	builtin *ecore.Package
	lists   map[string]bool // the names of the features that have several values in some class
}

// Metamodel returns the present guess, and warns that it is one. Nearby are the nsURIs of the
// .ecore files that were looked at in vain.
func (s *Survey) Metamodel(warnings *warn.Log, nearby []string) (*mapping.Source, error) {
	s.guessed = map[*ecore.Feature]*feature{}
	b := &builder{
		Survey: s, source: mapping.NewSource(), built: map[*class]*ecore.Class{},
		types: map[string]*ecore.DataType{}, lists: map[string]bool{},
	}
	b.source.Inferred, b.source.Style.Prefixes = true, s.prefixes
	for _, p := range s.packages {
		p.Mapped = ""
	}
	b.source.Packages = slices.Clone(s.packages)
	for _, c := range s.classes {
		for _, f := range c.features {
			b.lists[f.name] = b.lists[f.name] || f.holdsObjects() && f.repeats || !f.notALink && (f.repeats || f.lists)
			if f.holdsObjects() && f.untyped != nil {
				f.untyped.used = true
			}
		}
	}
	for _, c := range s.classes {
		if c.used {
			b.built[c] = &ecore.Class{Package: c.pkg, Name: c.name}
			b.source.Classes = append(b.source.Classes, b.built[c])
		}
	}
	for _, c := range s.classes {
		if c.used {
			b.defineFeatures(c)
		}
	}
	b.warn(warnings, nearby)
	return b.source, b.source.Link()
}

// holdsObjects reports whether the feature's child elements are objects. An empty one is, unless
// the feature has values elsewhere.
func (f *feature) holdsObjects() bool {
	return f.objects > 0 || f.links > 0 && f.texts+f.empties > 0 || f.empties > 0 && f.texts == 0 && !f.inTag && !f.nils
}

func (b *builder) defineFeatures(c *class) {
	for _, f := range c.features {
		if f.holdsObjects() || f.links > 0 || !f.notALink {
			b.defineReference(c, f)
			if f.inTag && (f.notALink || f.holdsObjects()) {
				b.defineAttribute(c, f.name, f.values, false)
			}
			continue
		}
		values := f.values
		if f.empties > 0 {
			values.add(nil)
		}
		attribute := b.defineAttribute(c, f.name, values, f.repeats)
		attribute.AsElement, attribute.ID, attribute.Unsettable = !f.inTag, f.key, f.nils
	}
	if c.texts > 0 {
		name := "text"
		for c.byName[name] != nil {
			name += "_"
		}
		b.defineAttribute(c, name, values{}, c.texts > 1).AsContent = true
	}
}

func (b *builder) add(c *class, name string, many bool) *ecore.Feature {
	f := &ecore.Feature{Owner: b.built[c], Name: name, Upper: 1}
	if many {
		f.Upper = ecore.Unbounded
	}
	b.source.Features = append(b.source.Features, f)
	return f
}

func (b *builder) defineReference(c *class, f *feature) {
	// One object with one child says little, so paths and the namesakes in other classes have a say.
	many := b.lists[f.name]
	if steps := b.steps[f.name]; steps != nil && f.holdsObjects() {
		many = steps.indexed && (many || !steps.plain)
	}
	reference := b.add(c, f.name, many || f.repeats)
	reference.Containment, reference.AsElement = f.holdsObjects(), f.links > 0 && (!f.inTag || f.notALink)
	if reference.Containment {
		reference.Target = b.built[f.untyped]
	}
	b.guessed[reference] = f
}

func (b *builder) defineAttribute(c *class, name string, v values, many bool) *ecore.Feature {
	if isKey(name) {
		v = values{}
	}
	typeName, java := v.dataType()
	if b.builtin == nil {
		b.builtin = &ecore.Package{Name: "ecore", Prefix: "ecore", URI: ecore.EcoreURI}
		b.source.Packages = append(b.source.Packages, b.builtin)
	}
	if b.types[typeName] == nil {
		b.types[typeName] = &ecore.DataType{Package: b.builtin, Name: typeName, Java: java}
		b.source.Types = append(b.source.Types, b.types[typeName])
	}
	attribute := b.add(c, name, many)
	attribute.Type = b.types[typeName]
	return attribute
}

func (b *builder) warn(warnings *warn.Log, nearby []string) {
	if len(b.packages) == 0 {
		return
	}
	var uris, references []string
	for _, p := range b.packages {
		if !p.Builtin() || len(b.packages) == 1 {
			uris = append(uris, strconv.Quote(p.URI))
		}
	}
	attributes := 0
	for _, f := range b.source.Features {
		if f.IsAttribute() {
			attributes++
		} else if !f.Containment && !slices.Contains(references, f.Name) {
			references = append(references, f.Name)
		}
	}
	guess := fmt.Sprintf("its classes (%d), the types of its attributes (%d), which features are lists, and that ", len(b.source.Classes), attributes)
	if len(references) == 0 {
		guess += "there are no references"
	} else {
		guess += "these are references: " + warn.List(references)
	}
	advice := "Give the .ecore with --schema to have superclasses, opposites and defaults too"
	if len(nearby) > 0 {
		advice += "; those nearby have " + warn.List(nearby)
	}
	cause := "no metamodel has the nsURI " + warn.List(uris)
	if len(uris) == 1 && b.packages[0].URI == "" {
		cause = "the file names no metamodel"
	}
	warnings.Add(b.job.Inputs[0], b.origin, "%s, so the schema is inferred. Guessed were %s. %s", cause, guess, advice)
}
