package graph

import "slices"

// Definition is a schema as plain data. Names are qualified, with dots between packages, and may
// refer forward. NewSchema checks and resolves it.
type Definition struct {
	Name       string   // of the schema, such as "example.LabSchema"
	GraphClass ClassDef // its Kind is ignored
	Classes    []ClassDef
	Domains    []DomainDef
	Packages   []PackageDef // only those that have comments or no members need be listed
}

// ClassDef defines a vertex class, an edge class or the graph class.
type ClassDef struct {
	Name        string
	Kind        ElementKind
	Abstract    bool
	Supers      []string
	Attributes  []AttributeDef // its own
	From, To    EndDef         // of an edge class
	Constraints []Constraint
	Comments    []string

	// Columns fixes the order in which stored elements hold their attributes. NewSchema appends
	// the attributes that it lacks, so elements stay readable when a schema grows. Leave it as it is.
	Columns []string
}

// AttributeDef defines an attribute.
type AttributeDef struct {
	Name    string
	Domain  DomainRef
	Default Value // undefined for none
	// Nullable lets a Boolean or a number be undefined, as the other domains always may be. Without
	// a default it then starts undefined, not false or zero.
	Nullable bool
}

// Unbounded is the Max of an end that has no upper bound.
const Unbounded = -1

// EndDef defines one end of an edge class.
type EndDef struct {
	Class       string // empty for any vertex
	Min, Max    int
	Role        string
	Redefines   []string // inherited roles that no longer match this end
	Aggregation Aggregation
}

// Aggregation marks the end at which the part of a whole stands.
type Aggregation uint8

// The kinds of aggregation. Deleting a whole deletes its Composite parts.
const (
	NoAggregation Aggregation = iota
	Shared
	Composite
)

// String returns the keyword of TG and GReTL.
func (a Aggregation) String() string { return [...]string{"none", "shared", "composite"}[a] }

// Constraint is a condition in GReQL that a graph should meet. It is stored, not enforced.
type Constraint struct {
	Message   string
	Predicate string
	Offenders string // a query for the elements that break it; may be empty
}

// DomainRef names a domain: Boolean, Integer, Long, Double, String, an enum or a record; List or
// Set with one domain in Of; or Map with two.
type DomainRef struct {
	Name string
	Of   []DomainRef
}

// DomainDef defines a record domain if it has components, and otherwise an enum domain.
type DomainDef struct {
	Name       string
	Constants  []string
	Components []ComponentDef
	Comments   []string
}

// ComponentDef defines a component of a record domain.
type ComponentDef struct {
	Name   string
	Domain DomainRef
}

// PackageDef describes a package.
type PackageDef struct {
	Name     string
	Comments []string
}

// clone copies d deeply enough that appending to its lists, or changing a class or an attribute,
// leaves d alone.
func (d Definition) clone() Definition {
	d.GraphClass = d.GraphClass.clone()
	d.Classes = slices.Clone(d.Classes)
	for i, class := range d.Classes {
		d.Classes[i] = class.clone()
	}
	d.Domains = slices.Clone(d.Domains)
	for i := range d.Domains {
		domain := &d.Domains[i]
		domain.Constants = slices.Clone(domain.Constants)
		domain.Components = slices.Clone(domain.Components)
		domain.Comments = slices.Clone(domain.Comments)
	}
	d.Packages = slices.Clone(d.Packages)
	return d
}

func (c ClassDef) clone() ClassDef {
	c.Supers = slices.Clone(c.Supers)
	c.Attributes = slices.Clone(c.Attributes)
	c.From.Redefines = slices.Clone(c.From.Redefines)
	c.To.Redefines = slices.Clone(c.To.Redefines)
	c.Constraints = slices.Clone(c.Constraints)
	c.Comments = slices.Clone(c.Comments)
	c.Columns = slices.Clone(c.Columns)
	return c
}
