package gretl

import "github.com/tgdb/tgdb/graph"

type createEnumDomain struct {
	declaration
	name      Name
	constants []string
}

func parseCreateEnumDomain(p *Parser) Operation {
	op := createEnumDomain{name: p.Name("the name of the domain")}
	p.Expect("(")
	p.commaList(func() { op.constants = append(op.constants, p.word("a constant").Text) })
	p.Expect(")")
	return op
}

func (op createEnumDomain) declare(d *draft) error {
	return d.addDomain(op.name, graph.DomainDef{Constants: op.constants})
}

type createRecordDomain struct {
	declaration
	name       Name
	components []string
	domains    []domainName
}

func parseCreateRecordDomain(p *Parser) Operation {
	op := createRecordDomain{name: p.Name("the name of the domain")}
	p.Expect("(")
	p.commaList(func() {
		op.components = append(op.components, p.word("a component").Text)
		p.Expect(":")
		op.domains = append(op.domains, p.domain())
	})
	p.Expect(")")
	return op
}

func (op createRecordDomain) declare(d *draft) error {
	var record graph.DomainDef
	for i, name := range op.components {
		ref, err := d.domain(op.domains[i])
		if err != nil {
			return err
		}
		record.Components = append(record.Components, graph.ComponentDef{Name: name, Domain: ref})
	}
	return d.addDomain(op.name, record)
}

// createCollectionDomain only checks its arguments: lists, sets and maps need no declaration.
type createCollectionDomain struct {
	declaration
	of []domainName
}

func parseCreateCollectionDomain(p *Parser) Operation {
	return createCollectionDomain{of: []domainName{p.domain()}}
}

func parseCreateMapDomain(p *Parser) Operation {
	return createCollectionDomain{of: []domainName{p.domain(), p.domain()}}
}

func (op createCollectionDomain) declare(d *draft) error {
	_, err := d.domain(domainName{of: op.of})
	return err
}
