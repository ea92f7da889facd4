package gretl

import (
	"fmt"
	"strings"

	"github.com/tgdb/tgdb/graph"
)

type setAttributes struct {
	attributes []attributeName
	query      *Query
	multiple   bool // the map's values are tuples, with an entry for each attribute
}

// An attributeName is `Class.attribute`.
type attributeName struct{ class, attribute Name }

func parseSetAttributes(p *Parser) Operation {
	return setAttributes{attributes: []attributeName{p.attributeName()}, query: p.Query()}
}

func parseSetMultipleAttributes(p *Parser) Operation {
	op := setAttributes{multiple: true}
	p.commaList(func() { op.attributes = append(op.attributes, p.attributeName()) })
	op.query = p.Query()
	return op
}

func (p *Parser) attributeName() attributeName {
	at := p.here()
	parts := p.nameParts("Class.attribute")
	last := len(parts) - 1
	if last == 0 {
		p.expected(`"." and the name of an attribute`)
	}
	return attributeName{Name{strings.Join(parts[:last], "."), at}, Name{parts[last], at}}
}

func (op setAttributes) Apply(x *Execution) (int, error) {
	if op.query == nil {
		return 0, nil
	}
	classes, fields := make([]*graph.Class, len(op.attributes)), make([]*graph.Field, len(op.attributes))
	for i, name := range op.attributes {
		var err error
		if classes[i], err = x.Class(name.class); err != nil {
			return 0, err
		}
		if classes[i].Attribute(name.attribute.Text) == nil {
			return 0, noSuchAttribute(classes[i], name.attribute)
		}
		fields[i] = x.target.Schema().Field(name.attribute.Text)
	}
	entries, err := x.evalKind(op.query, graph.KindMap)
	if err != nil {
		return 0, err
	}
	for archetype, value := range entries.Entries() {
		if err := op.setEntry(x, classes, fields, archetype, value); err != nil {
			return 0, op.query.placed(err)
		}
		if err := x.tally(true); err != nil {
			return 0, err
		}
	}
	return entries.Len(), nil
}

func (op setAttributes) setEntry(x *Execution, classes []*graph.Class, fields []*graph.Field, archetype, value graph.Value) error {
	values := []graph.Value{value}
	if op.multiple && value.IsDefined() {
		if values = value.Items(); !value.IsCollection() || len(values) != len(fields) {
			return fmt.Errorf("expected a tuple of %d values, but this gives %s", len(fields), brief(value))
		}
	}
	for i, value := range values {
		image, err := x.session.archetypes.image(classes[i], archetype)
		if err != nil {
			return err
		}
		if err := x.setExactly(image, fields[i].In(x.target.ClassID(image)), value); err != nil {
			return err
		}
	}
	return nil
}

// setExactly sets an attribute as the creating operations do: undefined leaves it alone, and no
// number is converted.
func (x *Execution) setExactly(el graph.Element, a *graph.Attribute, value graph.Value) error {
	if !value.IsDefined() {
		return nil
	}
	if err := a.Domain.Check(value); err != nil {
		if _, other := a.Domain.Convert(value); other == nil {
			err = fmt.Errorf("%w; convert with toInteger, toLong or toDouble", err)
		}
		return fmt.Errorf("attribute %s.%s: %w", a.Owner.Name, a.Name, err)
	}
	return x.target.Set(el, a, value)
}
