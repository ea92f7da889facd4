package gretl

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
)

type copyDomain struct {
	declaration
	alias  Name
	domain domainName
}

func parseCopyDomain(p *Parser) Operation { return copyDomain{alias: p.alias(), domain: p.domain()} }

func (op copyDomain) declare(d *draft) error {
	g, err := d.x.graph(op.alias)
	if err != nil {
		return err
	}
	known := d.domainNames()
	for _, domain := range g.Schema().Domains() {
		if !slices.Contains(known, domain.Name) {
			known = append(known, domain.Name)
		}
	}
	ref, err := resolveDomain(op.domain, known)
	if err != nil {
		return err
	}
	return d.copyDomain(g.Schema(), ref, op.domain.at)
}

// copyDomain declares the enums and records in a domain of another schema. One that the draft has
// already must be the same.
func (d *draft) copyDomain(from *graph.Schema, ref graph.DomainRef, at place) error {
	for _, inner := range ref.Of {
		if err := d.copyDomain(from, inner, at); err != nil {
			return err
		}
	}
	original := from.Domain(ref.Name)
	if original == nil || ref.Of != nil {
		return nil
	}
	if slices.Contains(d.domainNames(), ref.Name) {
		present, err := d.resolved(ref)
		if err == nil && !present.Equal(original) {
			err = at.errorf("the schema has another domain %s already", ref.Name)
		}
		return err
	}
	definition := from.Definition().Domains[slices.Index(from.Domains(), original)]
	for _, component := range definition.Components {
		if err := d.copyDomain(from, component.Domain, at); err != nil {
			return err
		}
	}
	definition.Comments = nil
	return d.addDomain(Name{ref.Name, at}, definition)
}
