package xmi

import (
	"errors"
	"io"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/import/internal/xmlscan"
	"github.com/tgdb/tgdb/import/xmi/internal/infer"
	"github.com/tgdb/tgdb/import/xmi/internal/syntax"
	"github.com/tgdb/tgdb/source"
)

// reader takes the tokens of one file.
type reader struct {
	*model
	document *syntax.Document
	scanner  *xmlscan.Scanner
	splitter syntax.Splitter
	roots    map[*xmlscan.Name]*class
	types    map[typeName]*class

	open   []frame // the objects whose end tags are still to come
	values []value // what they have got for attributes that are set at the end tag
}

type frame struct {
	object  syntax.Object
	element graph.Element
	class   *class
	values  int // where its own start in reader.values
}

func (m *model) read(file *load.File) error {
	scanner, err := file.XML()
	if err != nil {
		return err
	}
	defer scanner.Close()
	r := &reader{
		model: m, document: m.documents.Add(file), scanner: scanner,
		roots: map[*xmlscan.Name]*class{}, types: map[typeName]*class{},
	}
	m.spans = append(m.spans, span{r.document, m.last() + 1})
	for first := true; ; first = false {
		token, err := scanner.Next()
		switch {
		case err != nil:
		case token.Kind == xmlscan.Start:
			err = r.start(token, first)
		case token.Kind == xmlscan.Text:
			err = r.text(token)
		case len(r.open) > 0:
			err = r.endObject()
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func (r *reader) errorf(offset int64, format string, args ...any) *source.Error {
	return r.document.File.Errorf(offset, format, args...)
}

func (r *reader) warn(offset int64, format string, args ...any) {
	r.warnings.Add(r.document.File, offset, format, args...)
}

func (r *reader) start(token *xmlscan.Token, first bool) error {
	tag := r.splitter.Split(token)
	if first {
		r.noteStyle(token, tag)
		if syntax.IsWrapper(token.Name) {
			r.meta.Style.Wrapped = true
			return nil
		}
	}
	switch {
	case syntax.IsAside(token.Name):
		r.warn(token.Offset, "<%s> is no part of the model, and is left out", token.Name)
		return r.scanner.Skip()
	case len(r.open) == 0:
		return r.root(token, tag)
	default:
		return r.child(token, tag)
	}
}

func (r *reader) root(token *xmlscan.Token, tag *syntax.Tag) error {
	c, err := r.rootClass(token, tag)
	if err != nil {
		return err
	}
	if r.claimHref(tag, c); tag.IsLink() {
		r.warn(token.Offset, "<%s> only points to %s, and is left out", token.Name, tag.Link())
		r.document.Roots = append(r.document.Roots, 0)
		return r.scanner.Skip()
	}
	r.document.Roots = append(r.document.Roots, r.last()+1)
	return r.startObject(c, token, tag)
}

func (r *reader) child(token *xmlscan.Token, tag *syntax.Tag) error {
	owner := &r.open[len(r.open)-1]
	s := owner.class.slot(r.bindings, token.Name)
	switch {
	case s == nil:
		return r.unknownFeature(owner.class, token.Name, token.Offset)
	case s.reference == nil && s.attribute == nil:
		if s.derived != nil && s.derived.Containment {
			return &derivedPartError{s.derived}
		}
		r.skipDerived(owner.class, token.Name, token.Offset)
		return r.scanner.Skip()
	case s.reference == nil:
		return r.valueElement(s, token, tag)
	case tag.Nil:
		return r.skipContent(token)
	}
	c := s.reference.target
	if tag.Type != nil && (!tag.IsLink() || s.reference.Containment && !r.meta.Inferred) {
		named, err := r.typeClass(tag.Type, token.Scope)
		if err != nil && !tag.IsLink() {
			return err
		}
		c = named
	}
	if r.meta.Inferred || s.reference.Containment {
		r.claimHref(tag, c)
	}
	if tag.IsLink() {
		r.mentionElement(owner.object, s.reference, token, tag)
		return r.skipContent(token)
	}
	if c == nil || tag.Type != nil && r.meta.Inferred {
		var err error
		if c, err = r.partClass(s.reference, token, tag); err != nil {
			return err
		}
	}
	if !r.admits(s.reference, c) {
		return r.errorf(token.Offset, "%s takes objects of %s, not of %s", s.reference, s.reference.Target.Name, c.Name)
	}
	r.links = append(r.links, syntax.Link{
		Owner: owner.object, Target: r.last() + 1, Feature: s.reference.number, Part: s.reference.Containment, Nested: true,
	})
	return r.startObject(c, token, tag)
}

// claimHref takes an href for an attribute of the object where it can be nothing else.
func (r *reader) claimHref(tag *syntax.Tag, c *class) {
	switch {
	case tag.Href == nil:
	case r.meta.Inferred:
		if infer.HrefIsValue(tag, len(r.open) == 0) {
			tag.HrefAsFeature()
		}
	case c != nil && c.Attribute("href") != nil:
		tag.HrefAsFeature()
	}
}

// skipContent passes the rest of an element that should be empty.
func (r *reader) skipContent(start *xmlscan.Token) error {
	name := start.Name
	for {
		token, err := r.scanner.Next()
		switch {
		case err != nil || token.Kind == xmlscan.End:
			return err
		case isBlank(token):
			continue
		}
		r.warn(token.Offset, "<%s> stands for a link or for null, so its content is left out", name)
		if token.Kind == xmlscan.Start {
			if err := r.scanner.Skip(); err != nil {
				return err
			}
		}
	}
}

func isBlank(token *xmlscan.Token) bool {
	word, _ := syntax.Field(token.Text)
	return token.Kind == xmlscan.Text && len(word) == 0
}

func (r *reader) startObject(c *class, token *xmlscan.Token, tag *syntax.Tag) error {
	if c.Abstract {
		fault := r.errorf(token.Offset, "the class %s is abstract", c.Name)
		fault.Hint = "name one of its subclasses with xsi:type"
		return fault
	}
	f := frame{object: r.last() + 1, class: c, values: len(r.values)}
	var err error
	if c.IsEdge() {
		f.element, err = r.addEdge(c, f.object, tag)
	} else {
		var v graph.Vertex
		v, err = r.builder.AddVertex(c.mapped)
		f.element, r.meta.Style.Vertices = v.Element(), uint32(v)
	}
	if err != nil {
		return r.errorf(token.Offset, "%w", err)
	}
	r.objects.add(object{offset: token.Offset, handle: f.element.Handle(), class: c.index})
	r.open = append(r.open, f)
	if err := r.identify(&f, tag); err != nil {
		return err
	}
	for _, a := range tag.Features {
		switch s := c.slot(r.bindings, a.Name); {
		case s == nil:
			err = r.unknownFeature(c, a.Name, a.Offset)
		case s.attribute != nil:
			err = r.valueAttribute(&f, s, a)
		case s.reference != nil:
			r.mentionAttribute(f.object, s.reference, a, token.Scope)
		default:
			r.skipDerived(c, a.Name, a.Offset)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// addEdge makes the edge of an object. If both ends are ids that have been read, as is usual, it
// takes them out of the tag, and nothing about them needs to be kept.
func (r *reader) addEdge(c *class, o syntax.Object, tag *syntax.Tag) (graph.Element, error) {
	var ends [2]graph.Vertex
	var places [2]int
	for i, a := range tag.Features {
		s := c.slot(r.bindings, a.Name)
		if s == nil || s.reference == nil || s.reference.opposite != nil {
			continue
		}
		side := c.side(s.reference)
		if side < 0 {
			continue
		}
		if end := r.document.ByID(string(a.Value), o); end != 0 && r.admits(s.reference, r.classOf(end)) && !r.classOf(end).IsEdge() {
			ends[side], places[side] = r.element(end).Vertex(), i
		}
	}
	if ends[0] == 0 || ends[1] == 0 {
		ends = [2]graph.Vertex{}
		r.openEdges = append(r.openEdges, o)
	} else {
		tag.Features = slices.Delete(tag.Features, max(places[0], places[1]), max(places[0], places[1])+1)
		tag.Features = slices.Delete(tag.Features, min(places[0], places[1]), min(places[0], places[1])+1)
	}
	e, err := r.builder.AddEdge(c.mapped, ends[0], ends[1])
	r.meta.Style.Edges = uint32(e)
	return e.Element(), err
}

// identify takes the attributes of a tag that are XMI's own.
func (r *reader) identify(f *frame, tag *syntax.Tag) error {
	if tag.Unknown != nil {
		r.warn(tag.Unknown.Offset, "the attribute %s is no part of the model, and is left out", tag.Unknown.Name)
	}
	if tag.UUID != nil {
		r.note(f.object).UUID = r.texts.keep(tag.UUID.Value)
	}
	if tag.Type != nil && syntax.IsXMI(tag.Type.Name) {
		r.meta.Style.XMIType = true
	}
	if tag.ID == nil {
		return nil
	}
	id := r.texts.keep(tag.ID.Value)
	if !f.class.IsEdge() { // see addEdgeIDs
		r.addID(r.document, id, f.object)
	}
	r.meta.Style.IDs = true
	return r.builder.SetLabel(f.element, id)
}

func (r *reader) unknownFeature(c *class, name *xmlscan.Name, offset int64) error {
	return r.errorf(offset, "the class %s has no attribute or reference %s", c.Name, name).Suggest(name.Local, c.featureNames())
}

// derivedPartError stops reading at an object within a containment that was left out as derived.
type derivedPartError struct{ feature *ecore.Feature }

func (e *derivedPartError) Error() string {
	return e.feature.String() + " is derived, but holds objects"
}

func (r *reader) skipDerived(c *class, name *xmlscan.Name, offset int64) {
	r.warn(offset, "%s.%s is derived, so its value is left out", c.Name, name.Local)
}
