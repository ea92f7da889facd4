// Package ecore describes an Ecore metamodel together with its mapping to a schema. The XMI
// importer stores one with each graph, and the exporter reads it to write a file that fits.
package ecore

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tgdb/tgdb/graph"
)

// The namespaces of the two metamodels that every EMF installation has.
const (
	EcoreURI   = "http://www.eclipse.org/emf/2002/Ecore"
	XMLTypeURI = "http://www.eclipse.org/emf/2003/XMLType"
)

// EdgeAnnotation is the source of the EAnnotation that makes an EClass an edge class.
const EdgeAnnotation = "tgraph/edge"

// ExtendedSuffix ends the name of an exported copy of a metamodel that a script has added to.
const ExtendedSuffix = ".extended.ecore"

// Unbounded is the Upper of a feature that takes any number of values.
const Unbounded = -1

// maxInherited bounds the ancestors and features of all classes together, which a long chain of
// classes makes quadratic.
const maxInherited = 2_000_000

// Metamodel holds what decides how a model is read and written: no operations, type parameters or
// documentation.
type Metamodel struct {
	Packages []*Package // each after its parent
	Types    []*DataType
	Classes  []*Class
	Features []*Feature
	Inferred bool // guessed from the model, so a feature's Target is only its default class
	Style    Style
}

// Style is how the imported files were written, for the export to follow.
type Style struct {
	Namespace      string // of the prefix xmi
	Version        string
	SchemaLocation string
	Wrapped        bool   // the roots stood within xmi:XMI
	XMIType        bool   // classes were given by xmi:type, not xsi:type
	IDs            bool   // objects had an xmi:id
	Vertices       uint32 // how many were imported; later ones are new
	Edges          uint32
	Prefixes       [][2]string // with their namespaces: those in the names of inferred features
}

// Package is an EPackage.
type Package struct {
	Name, URI, Prefix string
	Parent            *Package
	Mapped            string // the schema's package
}

// Builtin reports whether EMF itself provides the package.
func (p *Package) Builtin() bool { return p.URI == EcoreURI || p.URI == XMLTypeURI }

// Class is an EClass.
type Class struct {
	Package  *Package
	Name     string
	Abstract bool
	Supers   []*Class
	From, To *Feature // if its objects are edges, the references that give their ends
	Mapped   string   // the schema's class

	// Link sets the following.
	Own       []*Feature
	All       []*Feature // inherited ones first
	Ancestors []*Class
}

// IsEdge reports whether the class's objects are edges.
func (c *Class) IsEdge() bool { return c.From != nil }

// IsA reports whether c is other or below it. Every class is below nil, which stands for EObject.
func (c *Class) IsA(other *Class) bool {
	return c == other || other == nil || slices.Contains(c.Ancestors, other)
}

// Attribute returns the attribute that a name stands for in the class, or nil.
func (c *Class) Attribute(name string) *Feature { return c.feature(name, true) }

// Reference returns the reference that a name stands for in the class, or nil.
func (c *Class) Reference(name string) *Feature { return c.feature(name, false) }

// As in EMF, the first of several features with one name hides the others.
func (c *Class) feature(name string, attribute bool) *Feature {
	for _, f := range c.All {
		if f.Name == name && f.IsAttribute() == attribute {
			return f
		}
	}
	return nil
}

// Feature is an EAttribute or an EReference.
type Feature struct {
	Index        int // in Metamodel.Features; Link sets it
	Owner        *Class
	Name         string
	Lower, Upper int
	Transient    bool
	Derived      bool   // it is left out of the schema
	Mapped       string // the schema's attribute or edge class; empty if there is none

	Type       *DataType // of an attribute
	Default    *string   // its defaultValueLiteral
	ID         bool
	Unsettable bool
	AsElement  bool // written as a child element even if it has one value
	AsContent  bool // written as the text of the object's own element

	Target      *Class // of a reference; nil for any object
	Opposite    *Feature
	Containment bool
	Backward    bool // its links run against their edges
}

// IsAttribute tells an attribute from a reference.
func (f *Feature) IsAttribute() bool { return f.Type != nil }

// IsMany reports whether the feature's value is a list.
func (f *Feature) IsMany() bool { return f.Upper != 1 }

// IsContainer reports whether the feature leads from a part to its whole.
func (f *Feature) IsContainer() bool { return f.Opposite != nil && f.Opposite.Containment }

// Absent returns the value of an attribute that a file leaves out. As in EMF, a default that cannot
// be read is none at all.
func (f *Feature) Absent() graph.Value {
	switch {
	case f.IsMany():
		return graph.List()
	case f.Default == nil:
		return f.Type.Zero()
	}
	v, _ := f.Type.Parse([]byte(*f.Default))
	return v
}

// String returns the feature's name after that of its class.
func (f *Feature) String() string { return f.Owner.Name + "." + f.Name }

// Link numbers the features and works out what each class inherits. Call it after any change to
// classes or features.
func (m *Metamodel) Link() error {
	for _, c := range m.Classes {
		c.Own, c.All, c.Ancestors = nil, nil, nil
	}
	for i, f := range m.Features {
		f.Index = i
		f.Owner.Own = append(f.Owner.Own, f)
	}
	l := linker{done: make(map[*Class]bool, len(m.Classes))}
	for _, c := range m.Classes {
		if err := l.link(c); err != nil {
			return err
		}
	}
	return nil
}

type linker struct {
	done      map[*Class]bool // false while the class's supertypes are being linked
	inherited int
}

func (l *linker) link(c *Class) error {
	if done, seen := l.done[c]; done {
		return nil
	} else if seen {
		return fmt.Errorf("class %s is its own supertype", c.Name)
	}
	l.done[c] = false
	seen := map[*Class]bool{}
	for _, super := range c.Supers {
		if err := l.link(super); err != nil {
			return err
		}
		for _, ancestor := range append(slices.Clip(super.Ancestors), super) {
			if !seen[ancestor] {
				seen[ancestor] = true
				c.Ancestors = append(c.Ancestors, ancestor)
				c.All = append(c.All, ancestor.Own...)
			}
		}
	}
	c.All = append(c.All, c.Own...)
	l.done[c] = true
	if l.inherited += len(c.Ancestors) + len(c.All); l.inherited > maxInherited {
		return errors.New("the metamodel's classes have more than 2,000,000 features and supertypes together, inherited ones included")
	}
	return nil
}
