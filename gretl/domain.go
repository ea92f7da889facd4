package gretl

import (
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
)

// A domainName is a domain as a script writes it, such as Map<String, Point>.
type domainName struct {
	Name
	of []domainName
}

// arity returns how many domains follow a name in angle brackets.
func arity(name string) int {
	switch name {
	case "List", "Set":
		return 1
	case "Map":
		return 2
	default:
		return 0
	}
}

func (p *Parser) domain() domainName { return p.domainAt(0) }

func (p *Parser) domainAt(depth int) domainName {
	if depth > maxNesting {
		p.Failf("%w: domains are nested more than %d deep", greql.ErrLimit, maxNesting)
	}
	d := domainName{Name: p.Name("a domain")}
	for i := range arity(d.Text) {
		p.Expect([...]string{"<", ","}[i])
		d.of = append(d.of, p.domainAt(depth+1))
	}
	if d.of != nil {
		p.Expect(">")
	}
	return d
}

// domainNames lists the basic domains and the declared ones.
func (d *draft) domainNames() []string {
	names := []string{"Boolean", "Integer", "Long", "Double", "String"}
	for _, domain := range d.Domains {
		names = append(names, domain.Name)
	}
	return names
}

func (d *draft) domain(name domainName) (graph.DomainRef, error) {
	return resolveDomain(name, d.domainNames())
}

// resolveDomain qualifies the names in a domain, which must be among the known ones.
func resolveDomain(name domainName, known []string) (graph.DomainRef, error) {
	ref := graph.DomainRef{Name: name.Text}
	for _, inner := range name.of {
		resolved, err := resolveDomain(inner, known)
		if err != nil {
			return ref, err
		}
		ref.Of = append(ref.Of, resolved)
	}
	switch fitting := fittingNames(name.Text, known); {
	case name.of != nil:
		return ref, nil
	case len(fitting) == 0:
		return ref, name.at.errorf("unknown domain %s", name.Text).Suggest(name.Text, known)
	case len(fitting) > 1:
		return ref, name.at.errorf("%s is ambiguous: write %s", name.Text, strings.Join(fitting, " or "))
	default:
		return graph.DomainRef{Name: fitting[0]}, nil
	}
}

func (d *draft) addDomain(name Name, domain graph.DomainDef) error {
	if err := d.claim(name); err != nil {
		return err
	}
	domain.Name = name.Text
	d.Domains = append(d.Domains, domain)
	return nil
}

// resolved returns a domain of the draft in the form that values are checked against.
func (d *draft) resolved(ref graph.DomainRef) (*graph.Domain, error) {
	schema, err := graph.NewSchema(graph.Definition{Name: d.Name, GraphClass: graph.ClassDef{Name: d.GraphClass.Name}, Domains: d.Domains})
	if err != nil {
		return nil, d.placed(err)
	}
	return schema.ResolveDomain(ref)
}
