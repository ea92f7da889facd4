package graph

import (
	"iter"
	"math/bits"
	"slices"
	"strings"
)

// ClassID numbers the classes of a schema, and stays the same when the schema grows. 0 is no class.
type ClassID uint32

// Class is a vertex class, an edge class or the graph class of a Schema. It must not be changed.
type Class struct {
	ID          ClassID
	Name        string // qualified
	Kind        ElementKind
	Abstract    bool
	Supers      []*Class     // direct ones, without the schema's Root
	Subs        []*Class     // direct ones
	Attributes  []*Attribute // own and inherited ones, sorted by name
	From, To    End          // of an edge class
	Constraints []Constraint
	Comments    []string

	schema *Schema
	family ClassSet
}

// Schema returns the schema that the class belongs to.
func (c *Class) Schema() *Schema { return c.schema }

// SimpleName returns the name without its package.
func (c *Class) SimpleName() string { return c.Name[strings.LastIndexByte(c.Name, '.')+1:] }

// Package returns the qualified name of the class's package, which is empty for the default one.
func (c *Class) Package() string { return packageOf(c.Name) }

func packageOf(name string) string { return name[:max(strings.LastIndexByte(name, '.'), 0)] }

// Family returns the class and all classes below it.
func (c *Class) Family() ClassSet { return c.family }

// IsA reports whether c is other or below it. Both must be of one schema.
func (c *Class) IsA(other *Class) bool { return other.family.Has(c.ID) }

// Attribute returns the own or inherited attribute of that name, or nil.
func (c *Class) Attribute(name string) *Attribute {
	for _, a := range c.Attributes {
		if a.Name == name {
			return a
		}
	}
	return nil
}

// AttributeNames returns the names of Attributes.
func (c *Class) AttributeNames() []string {
	names := make([]string, len(c.Attributes))
	for i, a := range c.Attributes {
		names[i] = a.Name
	}
	return names
}

// End is one end of an edge class.
type End struct {
	Class       *Class
	Min, Max    int
	Role        string      // its own; may be empty
	Roles       []string    // its own and those that it inherits
	Aggregation Aggregation // its own, or else an inherited one
}

// Attribute is an attribute as one class has it: a subclass has an Attribute of its own for each
// that it inherits. It must not be changed.
type Attribute struct {
	Name       string
	Domain     *Domain
	Owner      *Class // the class that declares it
	Default    Value  // what it reads as until it is set
	HasDefault bool   // Default was declared, and is not just the domain's zero
	Nullable   bool   // it may be undefined
	Column     int    // its place in the stored elements of this class
}

// Field is an attribute name, resolved for every class of a schema.
type Field struct {
	Name    string
	byClass []*Attribute
}

// In returns the attribute of this name that a class has, or nil.
func (f *Field) In(class ClassID) *Attribute {
	if int(class) >= len(f.byClass) {
		return nil
	}
	return f.byClass[class]
}

// ClassSet is an immutable set of the classes of one schema. The zero ClassSet is empty.
type ClassSet struct{ words []uint64 }

// NewClassSet returns the set of exactly these classes.
func NewClassSet(ids ...ClassID) ClassSet {
	var s ClassSet
	for _, id := range ids {
		s.add(id)
	}
	return s
}

func (s *ClassSet) add(id ClassID) {
	for int(id/64) >= len(s.words) {
		s.words = append(s.words, 0)
	}
	s.words[id/64] |= 1 << (id % 64)
}

// Has reports whether the class is in the set.
func (s ClassSet) Has(id ClassID) bool {
	return int(id/64) < len(s.words) && s.words[id/64]>>(id%64)&1 != 0
}

// All yields the set's classes in ascending order.
func (s ClassSet) All() iter.Seq[ClassID] {
	return func(yield func(ClassID) bool) {
		for i, word := range s.words {
			for ; word != 0; word &= word - 1 {
				if !yield(ClassID(64*i + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// IsEmpty reports whether the set has no class.
func (s ClassSet) IsEmpty() bool { return len(s.words) == 0 }

// Equal reports whether both sets have the same classes.
func (s ClassSet) Equal(t ClassSet) bool { return slices.Equal(s.words, t.words) }

// Union returns the classes that are in either set.
func (s ClassSet) Union(t ClassSet) ClassSet {
	return s.combine(t, func(a, b uint64) uint64 { return a | b })
}

// Intersect returns the classes that are in both sets.
func (s ClassSet) Intersect(t ClassSet) ClassSet {
	return s.combine(t, func(a, b uint64) uint64 { return a & b })
}

// Without returns the classes of s that are not in t.
func (s ClassSet) Without(t ClassSet) ClassSet {
	return s.combine(t, func(a, b uint64) uint64 { return a &^ b })
}

// combine drops trailing zero words, on which Equal and IsEmpty rely.
func (s ClassSet) combine(t ClassSet, op func(a, b uint64) uint64) ClassSet {
	words := make([]uint64, max(len(s.words), len(t.words)))
	copy(words, t.words)
	for i := range words {
		var own uint64
		if i < len(s.words) {
			own = s.words[i]
		}
		words[i] = op(own, words[i])
	}
	for len(words) > 0 && words[len(words)-1] == 0 {
		words = words[:len(words)-1]
	}
	return ClassSet{words}
}
