package graph

import (
	"fmt"
	"math"
	"slices"
)

// Convert returns v as a value of the attribute, like Domain.Convert. It refuses undefined unless
// the attribute is Nullable.
func (a *Attribute) Convert(v Value) (Value, error) {
	if v.kind == a.Domain.Kind && v.kind < KindString {
		return v, nil
	}
	if !v.IsDefined() && !a.Nullable {
		return v, fmt.Errorf("attribute %s.%s is %s and cannot be undefined", a.Owner.Name, a.Name, a.Domain)
	}
	v, err := a.Domain.Convert(v)
	if err != nil {
		return v, fmt.Errorf("attribute %s.%s: %w", a.Owner.Name, a.Name, err)
	}
	return v, nil
}

// Convert returns v as a value of the domain. A number, at any depth, changes its kind where
// nothing is lost, and a string must name a constant of an enum. Undefined fits every domain.
func (d *Domain) Convert(v Value) (Value, error) { return d.fit(v, true) }

// Check is like Convert, but converts no number.
func (d *Domain) Check(v Value) error {
	_, err := d.fit(v, false)
	return err
}

func (d *Domain) fit(v Value, convert bool) (Value, error) {
	switch {
	case !v.IsDefined():
		return v, nil
	case v.kind != d.Kind:
		if n, ok := convertNumber(v, d.Kind); convert && ok {
			return n, nil
		}
		return v, fmt.Errorf("the %s %s does not fit %s", v.KindName(), v.Brief(), d)
	case d.IsEnum() && !slices.Contains(d.Constants, v.Text()):
		return v, fmt.Errorf("%s is no constant of %s", v.Brief(), d)
	case d.Kind == KindRecord:
		return d.fitRecord(v, convert)
	case d.Element != nil:
		return d.fitCollection(v, convert)
	default:
		return v, nil
	}
}

func convertNumber(v Value, kind Kind) (Value, bool) {
	if !v.IsNumber() {
		return v, false
	}
	n, f := v.Int(), v.Float()
	if v.kind == KindDouble {
		n = int64(f)
	}
	sameAsFloat := f == math.Trunc(f) && f >= math.MinInt64 && f < math.MaxInt64 && int64(f) == n
	switch kind {
	case KindInteger:
		return Integer(int32(n)), sameAsFloat && int64(int32(n)) == n
	case KindLong:
		return Long(n), sameAsFloat
	case KindDouble:
		return Double(f), sameAsFloat
	default:
		return v, false
	}
}

func (d *Domain) fitRecord(v Value, convert bool) (Value, error) {
	record, components := d.names.Record()
	for i, component := range d.Components {
		given, ok := v.Component(component.Name)
		if !ok || v.Len() != len(d.Components) {
			return v, fmt.Errorf("the Record %s does not fit %s, whose components are %s", v.Brief(), d, d.names.list)
		}
		var err error
		if components[i], err = component.Domain.fit(given, convert); err != nil {
			return v, fmt.Errorf("component %s: %w", component.Name, err)
		}
	}
	return record, nil
}

func (d *Domain) fitCollection(v Value, convert bool) (Value, error) {
	items := slices.Clone(v.Items())
	for i, item := range items {
		domain := d.Element
		if d.Kind == KindMap && i%2 == 0 {
			domain = d.Key
		}
		var err error
		if items[i], err = domain.fit(item, convert); err != nil {
			return v, err
		}
	}
	var fitted Value
	switch d.Kind {
	case KindSet:
		fitted = Set(items...)
	case KindMap:
		fitted = Map(items...)
	default:
		fitted = List(items...)
	}
	if fitted.Len() != v.Len() {
		return v, fmt.Errorf("%s would lose an entry as %s", v.Brief(), d)
	}
	return fitted, nil
}
