package tgvalue

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/tgdb/tgdb/graph"
)

// Parse reads a text that holds one value of a domain. "n" is undefined. A
// fault is an *Error.
func Parse(text string, d *graph.Domain) (graph.Value, error) {
	var s Scanner
	s.Reset(text)
	v, err := s.Value(d)
	if err == nil && s.Token() != "" {
		return graph.Value{}, s.Unexpected("the end of the value")
	}
	return v, err
}

// Value reads a value of a domain.
func (s *Scanner) Value(d *graph.Domain) (graph.Value, error) {
	if s.Accept("n") {
		return graph.Value{}, nil
	}
	switch d.Kind {
	case graph.KindBoolean:
		if truth := s.Token() == "t"; s.Accept("t") || s.Accept("f") {
			return graph.Boolean(truth), nil
		}
		return graph.Value{}, s.Unexpected("t or f")
	case graph.KindInteger, graph.KindLong, graph.KindDouble:
		return s.number(d.Kind)
	case graph.KindString:
		if d.IsEnum() {
			return s.constant(d)
		}
		text, err := s.Quoted()
		return graph.String(text), err
	case graph.KindRecord:
		return s.record(d)
	default:
		return s.collection(d)
	}
}

func (s *Scanner) number(kind graph.Kind) (graph.Value, error) {
	var v graph.Value
	var n int64
	var f float64
	var err error
	switch kind {
	case graph.KindInteger:
		n, err = strconv.ParseInt(s.Token(), 10, 32)
		v = graph.Integer(int32(n))
	case graph.KindLong:
		n, err = strconv.ParseInt(s.Token(), 10, 64)
		v = graph.Long(n)
	default:
		f, err = strconv.ParseFloat(s.Token(), 64)
		v = graph.Double(f)
	}
	if errors.Is(err, strconv.ErrRange) {
		return graph.Value{}, s.Unexpected("a number in the range of " + kind.String())
	} else if err != nil {
		return graph.Value{}, s.Unexpected("a value of " + kind.String())
	}
	s.Next()
	return v, nil
}

func (s *Scanner) constant(d *graph.Domain) (graph.Value, error) {
	before := *s
	name, err := s.Name("")
	i := slices.Index(d.Constants, name)
	if err != nil || i < 0 {
		return graph.Value{}, before.Unexpected("a constant of " + d.Name)
	}
	return graph.String(d.Constants[i]), nil
}

func (s *Scanner) record(d *graph.Domain) (graph.Value, error) {
	if !s.Accept("(") {
		return graph.Value{}, s.Unexpected(`"(" to start a record of ` + d.Name)
	}
	names := make([]string, len(d.Components))
	for i, c := range d.Components {
		names[i] = c.Name
	}
	record, components := graph.NewNames(names...).Record()
	for i, c := range d.Components {
		var err error
		if components[i], err = s.Value(c.Domain); err != nil {
			return graph.Value{}, err
		}
	}
	if !s.Accept(")") {
		return graph.Value{}, s.Unexpected(`")" to end the record of ` + d.Name)
	}
	return record, nil
}

// brackets returns what stands around a value of a composite kind.
func brackets(kind graph.Kind) string {
	switch kind {
	case graph.KindList:
		return "[]"
	case graph.KindRecord:
		return "()"
	default:
		return "{}"
	}
}

func (s *Scanner) collection(d *graph.Domain) (graph.Value, error) {
	pair := brackets(d.Kind)
	if !s.Accept(pair[:1]) {
		return graph.Value{}, s.Unexpected(fmt.Sprintf("%q to start a %s", pair[:1], d))
	}
	var items []graph.Value
	for !s.Accept(pair[1:]) {
		if d.Kind == graph.KindMap {
			key, err := s.Value(d.Key)
			if err != nil {
				return graph.Value{}, err
			}
			if !s.Accept("-") {
				return graph.Value{}, s.Unexpected(`"-" after the key`)
			}
			items = append(items, key)
		}
		item, err := s.Value(d.Element)
		if err != nil {
			return graph.Value{}, err
		}
		items = append(items, item)
	}
	switch d.Kind {
	case graph.KindSet:
		return graph.Set(items...), nil
	case graph.KindMap:
		return graph.Map(items...), nil
	default:
		return graph.List(items...), nil
	}
}
