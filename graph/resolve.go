package graph

import (
	"cmp"
	"slices"
	"strings"
)

// NewSchema checks a definition and resolves its names. A fault in it is a *DefinitionError.
func NewSchema(definition Definition) (*Schema, error) {
	s := &Schema{definition: definition.clone()}
	s.definition.GraphClass.Kind = GraphElement
	for _, step := range []func() error{s.defineDomains, s.declareClasses, s.linkSupers, s.defineClasses} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Schema) classDef(c *Class) *ClassDef {
	if c.ID == graphClassID {
		return &s.definition.GraphClass
	}
	return &s.definition.Classes[c.ID-firstDefinedID]
}

func (s *Schema) declareClasses() error {
	s.classes = make([]*Class, 1, int(firstDefinedID)+len(s.definition.Classes))
	s.byName = make(map[string]*Class, cap(s.classes))
	declare := func(def *ClassDef) {
		c := &Class{
			ID: ClassID(len(s.classes)), Name: def.Name, Kind: def.Kind, Abstract: def.Abstract,
			Constraints: def.Constraints, Comments: def.Comments, schema: s,
		}
		s.classes = append(s.classes, c)
		s.byName[c.Name] = c
	}
	declare(&ClassDef{Name: "Vertex", Kind: VertexElement, Abstract: true})
	declare(&ClassDef{Name: "Edge", Kind: EdgeElement, Abstract: true})
	declare(&s.definition.GraphClass)
	anyVertex := End{Class: s.Root(VertexElement), Max: Unbounded}
	s.Root(EdgeElement).From, s.Root(EdgeElement).To = anyVertex, anyVertex

	for i := range s.definition.Classes {
		def := &s.definition.Classes[i]
		switch known := s.byName[def.Name]; {
		case def.Name == "" || strings.HasSuffix(def.Name, "."):
			return faultIn(def.Name, "a class needs a name")
		case def.Kind > EdgeElement:
			return faultIn(def.Name, "is neither a vertex class nor an edge class")
		case known != nil && known.ID >= firstDefinedID:
			return faultIn(def.Name, "is defined twice")
		}
		declare(def)
	}
	return nil
}

func (s *Schema) linkSupers() error {
	for _, c := range s.Classes() {
		for _, name := range s.classDef(c).Supers {
			switch super := s.byName[name]; {
			case super == nil:
				return faultIn(c.Name, "unknown superclass %s", name)
			case super.Kind != c.Kind:
				return faultIn(c.Name, "superclass %s is no %s class", name, c.Kind)
			case super.ID >= firstDefinedID && !slices.Contains(c.Supers, super):
				c.Supers = append(c.Supers, super)
				super.Subs = append(super.Subs, c)
			}
		}
	}
	return nil
}

// supersFirst returns the defined classes, each after all of its superclasses.
func (s *Schema) supersFirst() ([]*Class, error) {
	waiting := make([]int, len(s.classes))
	order := make([]*Class, 0, len(s.classes))
	for _, c := range s.Classes() {
		if waiting[c.ID] = len(c.Supers); len(c.Supers) == 0 {
			order = append(order, c)
		}
	}
	for i := 0; i < len(order); i++ {
		for _, sub := range order[i].Subs {
			if waiting[sub.ID]--; waiting[sub.ID] == 0 {
				order = append(order, sub)
			}
		}
	}
	if id := slices.IndexFunc(waiting, func(n int) bool { return n > 0 }); id >= 0 {
		return nil, faultIn(s.classes[id].Name, "its superclasses form a cycle")
	}
	return order, nil
}

func (s *Schema) defineClasses() error {
	order, err := s.supersFirst()
	if err != nil {
		return err
	}
	for _, c := range slices.Backward(s.classes[1:]) {
		c.family.add(c.ID)
		s.Root(c.Kind).family.add(c.ID)
	}
	for _, c := range slices.Backward(order) {
		for _, sub := range c.Subs {
			c.family = c.family.Union(sub.family)
		}
	}
	for _, c := range append(order, s.Root(GraphElement)) {
		if err := s.defineAttributes(c); err != nil {
			return err
		}
		if c.Kind != EdgeElement {
			continue
		}
		def := s.classDef(c)
		if err := cmp.Or(
			s.defineEnd(c, def.From, func(c *Class) *End { return &c.From }),
			s.defineEnd(c, def.To, func(c *Class) *End { return &c.To }),
		); err != nil {
			return err
		}
	}
	return nil
}

func (s *Schema) defineAttributes(c *Class) error {
	def := s.classDef(c)
	for _, own := range def.Attributes {
		if own.Name == "" || c.Attribute(own.Name) != nil {
			return faultIn(c.Name, "attribute %q has no name or is defined twice", own.Name)
		}
		a, err := s.newAttribute(c, own)
		if err != nil {
			return faultIn(c.Name, "attribute %s: %v", own.Name, err)
		}
		c.Attributes = append(c.Attributes, a)
	}
	for _, super := range c.Supers {
		for _, inherited := range super.Attributes {
			if known := c.Attribute(inherited.Name); known == nil {
				c.Attributes = append(c.Attributes, new(*inherited))
			} else if !known.Domain.Equal(inherited.Domain) {
				return faultIn(c.Name, "attribute %s is %s in %s but %s in %s",
					known.Name, known.Domain, known.Owner.Name, inherited.Domain, inherited.Owner.Name)
			}
		}
	}
	slices.SortFunc(c.Attributes, func(a, b *Attribute) int { return compareUTF16(a.Name, b.Name) })
	for _, a := range c.Attributes {
		if a.Column = slices.Index(def.Columns, a.Name); a.Column < 0 {
			a.Column = len(def.Columns)
			def.Columns = append(def.Columns, a.Name)
		}
	}
	return nil
}

func (s *Schema) newAttribute(owner *Class, def AttributeDef) (*Attribute, error) {
	domain, err := s.resolveDomain(def.Domain, 0)
	if err != nil {
		return nil, err
	}
	a := &Attribute{Name: def.Name, Domain: domain, Owner: owner, HasDefault: def.Default.IsDefined()}
	zero := domain.zero()
	a.Nullable = def.Nullable || !zero.IsDefined()
	if a.HasDefault {
		a.Default, err = domain.Convert(def.Default)
	} else if !a.Nullable {
		a.Default = zero
	}
	return a, err
}

// defineEnd resolves the end of c that endOf selects. The superclasses' ends are resolved already.
func (s *Schema) defineEnd(c *Class, def EndDef, endOf func(*Class) *End) error {
	end := endOf(c)
	*end = End{Class: s.Root(VertexElement), Min: def.Min, Max: def.Max, Role: def.Role, Aggregation: def.Aggregation}
	if def.Class != "" {
		end.Class = s.byName[def.Class]
	}
	switch {
	case end.Class == nil || end.Class.Kind != VertexElement:
		return faultIn(c.Name, "its end %s is no vertex class", def.Class)
	case def.Min < 0 || def.Max < def.Min && def.Max != Unbounded:
		return faultIn(c.Name, "(%d,%d) is no multiplicity", def.Min, def.Max)
	case def.Aggregation > Composite:
		return faultIn(c.Name, "unknown kind of aggregation")
	case def.Role != "":
		end.Roles = []string{def.Role}
	}
	for _, super := range c.Supers {
		inherited := endOf(super)
		if !end.Class.IsA(inherited.Class) {
			return faultIn(c.Name, "its end %s is no %s, as superclass %s demands",
				end.Class.Name, inherited.Class.Name, super.Name)
		}
		end.Aggregation = cmp.Or(end.Aggregation, inherited.Aggregation)
		for _, role := range inherited.Roles {
			if !slices.Contains(end.Roles, role) && !slices.Contains(def.Redefines, role) {
				end.Roles = append(end.Roles, role)
			}
		}
	}
	return nil
}
