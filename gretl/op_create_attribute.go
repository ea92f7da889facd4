package gretl

import (
	"errors"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/graph/tgvalue"
)

// createAttributes declares attributes, and then acts as SetAttributes or SetMultipleAttributes.
type createAttributes struct {
	setAttributes
	types []attributeType // one for each attribute
}

type attributeType struct {
	domain     domainName
	hasDefault bool
	initial    Name // the default in the syntax of TG, at the place of its opening quote
}

func parseCreateAttribute(p *Parser) Operation {
	var op createAttributes
	op.parseOne(p)
	op.query = p.optionalQuery()
	return op
}

func parseCreateAttributes(p *Parser) Operation {
	var op createAttributes
	p.commaList(func() { op.parseOne(p) })
	op.query, op.multiple = p.optionalQuery(), true
	return op
}

func (op *createAttributes) parseOne(p *Parser) {
	op.attributes = append(op.attributes, p.attributeName())
	p.Expect(":")
	t := attributeType{domain: p.domain()}
	if t.hasDefault = p.Accept("="); t.hasDefault {
		t.initial.at = p.here()
		t.initial.Text = p.Text("the default value in quotes")
	}
	op.types = append(op.types, t)
}

func (op createAttributes) declare(d *draft) error {
	for i, name := range op.attributes {
		class, err := d.class(name.class)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(class.Attributes, func(a graph.AttributeDef) bool { return a.Name == name.attribute.Text }) {
			return name.attribute.at.errorf("%s has an attribute %s already", class.Name, name.attribute.Text)
		}
		attribute := graph.AttributeDef{Name: name.attribute.Text}
		if attribute.Domain, err = d.domain(op.types[i].domain); err != nil {
			return err
		}
		if op.types[i].hasDefault {
			if attribute.Default, err = d.parseDefault(op.types[i].initial, attribute.Domain); err != nil {
				return err
			}
		}
		class.Attributes = append(class.Attributes, attribute)
		d.touch(class.Name, name.class.at)
	}
	return nil
}

func (d *draft) parseDefault(text Name, ref graph.DomainRef) (graph.Value, error) {
	domain, err := d.resolved(ref)
	if err != nil {
		return graph.Value{}, err
	}
	value, err := tgvalue.Parse(text.Text, domain)
	if syntax, ok := errors.AsType[*tgvalue.Error](err); ok {
		fault := text.at.text.Errorf(text.at.offset+len(`"`)+syntax.Offset, "the default is no %s: %s", domain, syntax.Message)
		if domain.Kind == graph.KindString && !domain.IsEnum() {
			fault.Hint = `a String needs quotes of its own, as in '"text"'`
		}
		return value, fault
	}
	return value, err
}
