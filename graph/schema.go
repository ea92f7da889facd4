package graph

import (
	"fmt"
	"maps"
	"slices"
	"sync"
)

// The classes that every schema has. The defined ones follow in the order of the Definition.
const (
	rootVertexID ClassID = 1 + iota
	rootEdgeID
	graphClassID
	firstDefinedID
)

// Schema is a checked and resolved Definition. It is immutable and safe for concurrent use.
type Schema struct {
	definition Definition
	classes    []*Class // by ID
	byName     map[string]*Class
	domains    []*Domain
	fields     sync.Map // attribute name to *Field
}

// DefinitionError says what is wrong with a Definition.
type DefinitionError struct {
	Name    string // the class or domain at fault
	Message string
}

func (e *DefinitionError) Error() string { return e.Name + ": " + e.Message }

func faultIn(name, format string, args ...any) error {
	return &DefinitionError{Name: name, Message: fmt.Sprintf(format, args...)}
}

// Name returns the schema's qualified name.
func (s *Schema) Name() string { return s.definition.Name }

// Definition returns a copy of the schema's definition. To grow a schema, append to the copy and
// pass it to NewSchema.
func (s *Schema) Definition() Definition { return s.definition.clone() }

// Root returns the class that every element of a kind belongs to: the abstract class Vertex or
// Edge, which no Definition lists, or the graph class.
func (s *Schema) Root(kind ElementKind) *Class { return s.classes[rootVertexID+ClassID(kind)] }

// Classes returns the defined vertex and edge classes, in the order of the Definition.
func (s *Schema) Classes() []*Class { return s.classes[firstDefinedID:] }

// Class returns the class with that qualified name, or nil. It finds a Root too, unless a defined
// class has the same name.
func (s *Schema) Class(name string) *Class { return s.byName[name] }

// ClassByID returns a class, or nil if the schema has none with that ID.
func (s *Schema) ClassByID(id ClassID) *Class {
	if int(id) >= len(s.classes) {
		return nil
	}
	return s.classes[id]
}

// ClassNames returns the qualified names of Classes.
func (s *Schema) ClassNames() []string {
	names := make([]string, len(s.Classes()))
	for i, c := range s.Classes() {
		names[i] = c.Name
	}
	return names
}

// ClassesNamed returns the class with that qualified name or, if there is none, every class with
// that simple name. A name is usable where there is exactly one.
func (s *Schema) ClassesNamed(name string) []*Class {
	exact := s.Class(name)
	if exact != nil && exact.ID >= firstDefinedID {
		return []*Class{exact}
	}
	var found []*Class
	for _, c := range s.Classes() {
		if c.SimpleName() == name {
			found = append(found, c)
		}
	}
	if found == nil && exact != nil {
		return []*Class{exact}
	}
	return found
}

// Domains returns the enum and record domains, in the order of the Definition.
func (s *Schema) Domains() []*Domain { return s.domains }

// Domain returns the enum or record domain with that qualified name, or nil.
func (s *Schema) Domain(name string) *Domain {
	for _, d := range s.domains {
		if d.Name == name {
			return d
		}
	}
	return nil
}

// Packages returns the qualified names of all packages but the default one, sorted.
func (s *Schema) Packages() []string {
	found := map[string]bool{}
	add := func(name string) {
		for ; name != ""; name = packageOf(name) {
			found[name] = true
		}
	}
	for _, c := range s.Classes() {
		add(c.Package())
	}
	for _, d := range s.domains {
		add(packageOf(d.Name))
	}
	for _, p := range s.definition.Packages {
		add(p.Name)
	}
	return slices.Sorted(maps.Keys(found))
}

// Field resolves an attribute name. It returns nil if no class has such an attribute.
func (s *Schema) Field(name string) *Field {
	cached, _ := s.fields.Load(name)
	if field, ok := cached.(*Field); ok {
		return field
	}
	field := &Field{Name: name, byClass: make([]*Attribute, len(s.classes))}
	found := false
	for _, c := range s.classes[graphClassID:] {
		field.byClass[c.ID] = c.Attribute(name)
		found = found || field.byClass[c.ID] != nil
	}
	if !found {
		return nil
	}
	s.fields.Store(name, field)
	return field
}

// Role returns the edge classes that have a role at their From end, and those that have it at
// their To end.
func (s *Schema) Role(name string) (atFrom, atTo ClassSet) {
	for _, c := range s.Classes() {
		if slices.Contains(c.From.Roles, name) {
			atFrom.add(c.ID)
		}
		if slices.Contains(c.To.Roles, name) {
			atTo.add(c.ID)
		}
	}
	return atFrom, atTo
}

// Extends returns nil if every graph that fits old also fits s without being rewritten, and
// otherwise what is in the way.
func (s *Schema) Extends(old *Schema) error {
	for _, was := range old.classes[graphClassID:] {
		now := s.ClassByID(was.ID)
		if now == nil || now.Name != was.Name || now.Kind != was.Kind {
			return faultIn(was.Name, "a class cannot be removed, renamed or moved")
		}
		if now.Abstract && !was.Abstract || !was.family.Without(now.family).IsEmpty() {
			return faultIn(was.Name, "a class cannot become abstract or lose a subclass")
		}
		if was.Kind == EdgeElement && (now.From.Class.ID != was.From.Class.ID || now.To.Class.ID != was.To.Class.ID) {
			return faultIn(was.Name, "an edge class cannot change its ends")
		}
		for _, a := range was.Attributes {
			if b := now.Attribute(a.Name); b == nil || !b.extends(a) {
				return faultIn(was.Name, "attribute %s cannot be removed, or change its domain or default", a.Name)
			}
		}
	}
	return nil
}

func (a *Attribute) extends(old *Attribute) bool {
	return a.Column == old.Column && a.Domain.Equal(old.Domain) && a.Default.Equal(old.Default) &&
		(a.Nullable || !old.Nullable)
}
