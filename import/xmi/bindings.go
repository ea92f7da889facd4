package xmi

import (
	"cmp"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/xmlscan"
)

// bindings tie the names in a file to the metamodel, and the metamodel to the schema.
type bindings struct {
	meta       *ecore.Metamodel
	classes    []*class
	byClass    map[*ecore.Class]*class
	packages   map[string]map[string]*class // by nsURI and name
	references []*reference                 // by number
	byFeature  []*reference                 // by the feature's Index; nil for an attribute
}

type class struct {
	*ecore.Class
	index  int32
	mapped *graph.Class
	byName map[string]*slot
	recent []namedSlot // spares hashing the names that a file uses all the time
}

type namedSlot struct {
	name *xmlscan.Name
	*slot
}

// slot is what a name means in a class. An inferred class may have an attribute and a reference of
// one name.
type slot struct {
	attribute *ecore.Feature
	column    *graph.Attribute
	reference *reference
	derived   *ecore.Feature
}

type reference struct {
	*ecore.Feature
	number   int32 // ascends in the order in which EMF writes an object's features
	target   *class
	opposite *reference
	edges    *graph.Class // nil if its links are no edges
}

func bind(meta *ecore.Metamodel, schema *graph.Schema) *bindings {
	b := &bindings{
		meta: meta, byClass: map[*ecore.Class]*class{}, packages: map[string]map[string]*class{},
		byFeature: make([]*reference, len(meta.Features)),
	}
	for _, p := range meta.Packages {
		if !p.Builtin() {
			b.packages[p.URI] = map[string]*class{}
		}
	}
	for i, c := range meta.Classes {
		bound := &class{Class: c, index: int32(i), mapped: schema.Class(c.Mapped)}
		b.classes, b.byClass[c] = append(b.classes, bound), bound
		if uri := c.Package.URI; b.packages[uri] == nil {
			b.packages[uri] = map[string]*class{c.Name: bound}
		} else if b.packages[uri][c.Name] == nil {
			b.packages[uri][c.Name] = bound
		}
	}
	for _, f := range meta.Features {
		if !f.IsAttribute() && !f.Derived {
			b.byFeature[f.Index] = &reference{Feature: f, target: b.byClass[f.Target], edges: schema.Class(f.Mapped)}
			b.references = append(b.references, b.byFeature[f.Index])
		}
	}
	slices.SortStableFunc(b.references, func(r, s *reference) int {
		return cmp.Compare(len(r.Owner.Ancestors), len(s.Owner.Ancestors))
	})
	for i, r := range b.references {
		r.number = int32(i)
		if r.Opposite != nil {
			r.opposite = b.byFeature[r.Opposite.Index]
		}
	}
	return b
}

// slots are made when a class is first used, as most classes of a large metamodel never are.
func (c *class) slots(b *bindings) map[string]*slot {
	if c.byName != nil {
		return c.byName
	}
	c.byName = make(map[string]*slot, len(c.All))
	for _, f := range c.All {
		s := c.byName[f.Name]
		if s == nil {
			s = &slot{}
			c.byName[f.Name] = s
		}
		switch {
		case f.Derived:
			s.derived = cmp.Or(s.derived, f)
		case !f.IsAttribute():
			s.reference = cmp.Or(s.reference, b.byFeature[f.Index])
		case s.attribute == nil && f.Mapped != "":
			s.attribute, s.column = f, c.mapped.Attribute(f.Mapped)
		}
	}
	return c.byName
}

// slot returns what an XML attribute or a child element means in the class, or nil. As in EMF, its
// prefix does not count, but an inferred feature's name includes it.
func (c *class) slot(b *bindings, name *xmlscan.Name) *slot {
	for _, known := range c.recent {
		if known.name == name {
			return known.slot
		}
	}
	key := name.Local
	if b.meta.Inferred {
		key = name.String()
	}
	s := c.slots(b)[key]
	if len(c.recent) < 16 {
		c.recent = append(c.recent, namedSlot{name, s})
	}
	return s
}

func (c *class) featureNames() []string {
	names := make([]string, len(c.All))
	for i, f := range c.All {
		names[i] = f.Name
	}
	return names
}

// admits reports whether an object of a class may be a value of the reference.
func (b *bindings) admits(r *reference, c *class) bool { return b.meta.Inferred || c.IsA(r.Target) }

// side returns 0 if the reference gives the start of the class's edges, 1 for their end, or else -1.
func (c *class) side(r *reference) int {
	return slices.Index([]*ecore.Feature{c.From, c.To}, r.Feature)
}
