package xmi

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/xmlscan"
	"github.com/tgdb/tgdb/import/xmi/internal/syntax"
	"github.com/tgdb/tgdb/source"
)

// value is an item of a list, or a single value that was written as an element.
type value struct {
	slot *slot
	graph.Value
}

func (r *reader) parse(s *slot, text []byte, offset int64) (graph.Value, error) {
	dataType := s.attribute.Type
	if dataType.IsText() {
		return graph.String(r.texts.keep(text)), nil
	}
	v, err := dataType.Parse(text)
	switch {
	case err == nil:
		return v, nil
	case errors.Is(err, ecore.ErrInexact):
		r.warn(offset, "%s became %s: %v", graph.String(string(text)).Brief(), v.Brief(), err)
		return v, nil
	}
	fault := r.errorf(offset, "%s: %w", s.attribute, err)
	return v, suggestLiteral(fault, dataType, string(text))
}

func suggestLiteral(fault *source.Error, enum *ecore.DataType, text string) *source.Error {
	var texts []string
	for _, literal := range enum.Literals {
		if literal.Name == text {
			fault.Hint = "a file has the literal, not the name: " + literal.Text
			return fault
		}
		texts = append(texts, literal.Text)
	}
	return fault.Suggest(text, texts)
}

// valueAttribute takes an XML attribute. It holds the items of a list with white space between them.
func (r *reader) valueAttribute(f *frame, s *slot, a *xmlscan.Attr) error {
	if !s.attribute.IsMany() {
		v, err := r.parse(s, a.Value, a.Offset)
		if err != nil {
			return err
		}
		return r.set(f, s, v, a.Value)
	}
	for item, rest := syntax.Field(a.Value); len(item) > 0; item, rest = syntax.Field(rest) {
		v, err := r.parse(s, item, a.Offset)
		if err != nil {
			return err
		}
		r.values = append(r.values, value{s, v})
	}
	return nil
}

// valueElement takes a child element that holds one value, up to its end tag.
func (r *reader) valueElement(s *slot, start *xmlscan.Token, tag *syntax.Tag) error {
	offset := start.Offset
	if extra := tag.Extra(); extra != nil {
		r.warn(extra.Offset, "%s holds only a value, so the attribute %s is left out", s.attribute, extra.Name)
	}
	if tag.Nil {
		r.values = append(r.values, value{slot: s})
		return r.skipContent(start)
	}
	var text []byte
	token, err := r.scanner.Next()
	if err == nil && token.Kind == xmlscan.Text {
		text = slices.Clone(token.Text)
		token, err = r.scanner.Next()
	}
	if err != nil {
		return err
	}
	if token.Kind != xmlscan.End {
		return r.errorf(token.Offset, "%s holds a value, so <%s> cannot stand in it", s.attribute, token.Name)
	}
	v, err := r.parse(s, text, offset)
	r.values = append(r.values, value{s, v})
	return err
}

// text takes character data that stands directly in an object's element.
func (r *reader) text(token *xmlscan.Token) error {
	if isBlank(token) {
		return nil
	}
	if len(r.open) > 0 {
		c := r.open[len(r.open)-1].class
		if i := slices.IndexFunc(c.Own, func(f *ecore.Feature) bool { return f.AsContent }); i >= 0 {
			s := c.slots(r.bindings)[c.Own[i].Name]
			v, err := r.parse(s, token.Text, token.Offset)
			r.values = append(r.values, value{s, v})
			return err
		}
	}
	r.warn(token.Offset, "the text %s belongs to no attribute, and is left out", graph.String(string(token.Text)).Brief())
	return nil
}

func (r *reader) endObject() error {
	f := &r.open[len(r.open)-1]
	values := r.values[f.values:]
	slices.SortStableFunc(values, func(a, b value) int { return cmp.Compare(a.slot.attribute.Index, b.slot.attribute.Index) })
	for len(values) > 0 {
		s, n := values[0].slot, 1
		for n < len(values) && values[n].slot == s {
			n++
		}
		if err := r.setAll(f, s, values[:n]); err != nil {
			return err
		}
		values = values[n:]
	}
	r.open, r.values = r.open[:len(r.open)-1], r.values[:f.values]
	if f.class.Package.URI == ecore.EcoreURI && !r.meta.Inferred {
		return r.setImplied(f)
	}
	return nil
}

// setImplied completes an object of one of Ecore's own classes.
func (r *reader) setImplied(f *frame) error {
	get := func(name string) graph.Value { return r.builder.Get(f.element, f.class.mapped.Attribute(name)) }
	for _, feature := range f.class.All {
		if v := feature.Implied(get); v.IsDefined() && !get(feature.Name).IsDefined() {
			if err := r.builder.Set(f.element, f.class.mapped.Attribute(feature.Name), v); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reader) setAll(f *frame, s *slot, values []value) error {
	if s.attribute.IsMany() {
		items := make([]graph.Value, len(values))
		for i, v := range values {
			items[i] = v.Value
		}
		return r.builder.Set(f.element, s.column, graph.List(items...))
	}
	v := values[len(values)-1].Value
	if len(values) > 1 || !r.builder.Get(f.element, s.column).Equal(s.column.Default) {
		r.warnAt(f.object, "%s holds one value but is given several; the last is kept", s.attribute)
	}
	if !v.IsDefined() && !s.column.Nullable {
		r.warnAt(f.object, "%s cannot be null, so it has its default", s.attribute)
		v = s.column.Default
	}
	var text []byte
	if s.attribute.ID && v.IsDefined() {
		text = []byte(v.String())
	}
	return r.set(f, s, v, text)
}

// set gives a single-valued attribute the value that the file has as text.
func (r *reader) set(f *frame, s *slot, v graph.Value, text []byte) error {
	switch {
	case !s.attribute.ID || len(text) == 0:
	case !r.meta.Inferred:
		r.document.Keys.Put(string(text), f.object)
	case r.builder.Label(f.element) == "": // a reference would have the xmi:id
		r.document.GuessKey(string(text), f.object)
	}
	if s.attribute.Unsettable && v.Equal(s.column.Default) {
		note := r.note(f.object)
		note.Explicit = append(note.Explicit, s.attribute.Index)
		slices.Sort(note.Explicit)
	}
	return r.builder.Set(f.element, s.column, v)
}
