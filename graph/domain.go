package graph

import (
	"fmt"
	"slices"
)

// maxDomainDepth bounds the nesting of collection and record domains, and so of stored values.
const maxDomainDepth = 32

// Domain is the type of an attribute. It must not be changed.
type Domain struct {
	// Kind is that of its values: Boolean, a number, String (also for an enum), List, Set, Map or
	// Record.
	Kind       Kind
	Name       string      // of an enum or a record; empty for the other domains
	Constants  []string    // of an enum, as declared
	Components []Component // of a record, sorted by name
	Key        *Domain     // of a map
	Element    *Domain     // of a list or a set; a map's values
	Comments   []string

	names Names // of Components
	depth int
}

// Component is a component of a record domain.
type Component struct {
	Name   string
	Domain *Domain
}

// IsEnum reports whether the domain's values are the names of its Constants.
func (d *Domain) IsEnum() bool { return d.Kind == KindString && d.Name != "" }

// String returns the domain as TG writes it, such as "Map<String, geo.Point>".
func (d *Domain) String() string {
	switch {
	case d.Name != "":
		return d.Name
	case d.Key != nil:
		return fmt.Sprintf("Map<%s, %s>", d.Key, d.Element)
	case d.Element != nil:
		return fmt.Sprintf("%s<%s>", d.Kind, d.Element)
	default:
		return d.Kind.String()
	}
}

// Equal reports whether two domains, perhaps of different schemas, have the same name and values.
func (d *Domain) Equal(other *Domain) bool {
	if d == other || d == nil || other == nil {
		return d == other
	}
	return d.Kind == other.Kind && d.Name == other.Name && slices.Equal(d.Constants, other.Constants) &&
		d.Key.Equal(other.Key) && d.Element.Equal(other.Element) &&
		slices.EqualFunc(d.Components, other.Components, func(a, b Component) bool {
			return a.Name == b.Name && a.Domain.Equal(b.Domain)
		})
}

// zero returns false or 0, or undefined for a domain that has no such value.
func (d *Domain) zero() Value {
	if d.Kind < KindString {
		return Value{kind: d.Kind}
	}
	return Value{}
}

// builtinDomain returns the kind that a name stands for and the number of domains that it takes.
func builtinDomain(name string) (kind Kind, arity int) {
	switch kind = Kind(max(slices.Index(kindNames[:], name), 0)); kind {
	case KindBoolean, KindInteger, KindLong, KindDouble, KindString:
		return kind, 0
	case KindList, KindSet:
		return kind, 1
	case KindMap:
		return kind, 2
	default:
		return KindUndefined, 0
	}
}

// ResolveDomain returns the domain that ref names in this schema.
func (s *Schema) ResolveDomain(ref DomainRef) (*Domain, error) { return s.resolveDomain(ref, 0) }

var errDomainDepth = fmt.Errorf("domains contain themselves, or nest deeper than the limit of %d", maxDomainDepth)

func (s *Schema) resolveDomain(ref DomainRef, depth int) (*Domain, error) {
	if depth > maxDomainDepth {
		return nil, errDomainDepth
	}
	kind, arity := builtinDomain(ref.Name)
	if kind == KindUndefined || len(ref.Of) != arity {
		i := slices.IndexFunc(s.domains, func(d *Domain) bool { return d.Name == ref.Name })
		if i < 0 || len(ref.Of) > 0 {
			return nil, fmt.Errorf("unknown domain %s", ref.Name)
		}
		return s.domains[i], s.defineComponents(i, depth)
	}
	d := &Domain{Kind: kind}
	for _, part := range ref.Of {
		resolved, err := s.resolveDomain(part, depth+1)
		if err != nil {
			return nil, err
		}
		d.Key, d.Element = d.Element, resolved
		d.depth = max(d.depth, resolved.depth+1)
	}
	return d, nil
}

func (s *Schema) defineDomains() error {
	for _, def := range s.definition.Domains {
		if kind, arity := builtinDomain(def.Name); def.Name == "" || kind != KindUndefined && arity == 0 {
			return faultIn(def.Name, "a domain needs a name that no basic domain has")
		}
		if s.Domain(def.Name) != nil {
			return faultIn(def.Name, "is defined twice")
		}
		if len(slices.Compact(slices.Sorted(slices.Values(def.Constants)))) != len(def.Constants) {
			return faultIn(def.Name, "has a constant twice")
		}
		d := &Domain{Kind: KindString, Name: def.Name, Constants: def.Constants, Comments: def.Comments}
		if len(def.Components) > 0 {
			d.Kind, d.Constants = KindRecord, nil
		}
		s.domains = append(s.domains, d)
	}
	for i, d := range s.domains {
		if err := s.defineComponents(i, 0); err != nil {
			return faultIn(d.Name, "%v", err)
		}
	}
	return nil
}

// defineComponents resolves the components of the i-th domain, if it is a record that lacks them.
func (s *Schema) defineComponents(i, depth int) error {
	d := s.domains[i]
	if d.Kind == KindRecord && d.Components == nil {
		defs := slices.SortedFunc(slices.Values(s.definition.Domains[i].Components), func(a, b ComponentDef) int {
			return compareUTF16(a.Name, b.Name)
		})
		components, names := make([]Component, len(defs)), make([]string, len(defs))
		for j, def := range defs {
			if j > 0 && def.Name == names[j-1] {
				return fmt.Errorf("component %s is defined twice", def.Name)
			}
			domain, err := s.resolveDomain(def.Domain, depth+1)
			if err != nil {
				return err
			}
			components[j], names[j] = Component{def.Name, domain}, def.Name
			d.depth = max(d.depth, domain.depth+1)
		}
		d.Components, d.names = components, NewNames(names...)
	}
	if depth+d.depth > maxDomainDepth {
		return errDomainDepth
	}
	return nil
}
