package xmi

import (
	"fmt"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/graph/tgvalue"
	"github.com/tgdb/tgdb/import/ecore"
)

// valueElement is a value that cannot stand in the start tag.
type valueElement struct {
	feature *ecore.Feature
	text    string
	null    bool
}

// format returns a defined value of an attribute, or an item of its list, as the file has it.
func format(f *ecore.Feature, domain *graph.Domain, v graph.Value) (string, error) {
	if !f.IsMany() && !isScalar(domain) {
		return string(tgvalue.Append(nil, v, domain)), nil
	}
	return f.Type.Format(v)
}

// writeAttributes writes the values that go into the start tag, and returns the others.
func (w *writer) writeAttributes(el graph.Element) (elements []valueElement, err error) {
	for _, a := range w.classOf(el).attributes {
		v := w.g.Get(el, a.column)
		if w.goesWithoutSaying(el, a, v) {
			continue
		}
		items := []graph.Value{v}
		if a.IsMany() {
			if items = v.Items(); !v.IsDefined() {
				w.job.Warn("a list cannot be null in Ecore, so where %s is undefined it becomes empty", a.Feature)
			}
		}
		for _, item := range items {
			element := valueElement{feature: a.Feature, null: !item.IsDefined()}
			if !element.null {
				if element.text, err = format(a.Feature, a.column.Domain, item); err != nil {
					return nil, fmt.Errorf("%s: %s: %w", w.describe(el), a.Name, err)
				}
			}
			// EMF takes any object with an href for a link.
			if a.IsMany() || element.null || a.AsElement || a.AsContent || a.Name == "href" && !w.meta.Inferred {
				elements = append(elements, element)
			} else {
				w.out.attribute(a.Name, element.text)
			}
		}
	}
	return elements, nil
}

func (w *writer) goesWithoutSaying(el graph.Element, a attribute, v graph.Value) bool {
	if v.Equal(a.absent) {
		note := w.notes[el]
		return note == nil || !slices.Contains(note.Explicit, a.Index)
	}
	if a.Owner.Package.URI != ecore.EcoreURI || w.meta.Inferred {
		return false
	}
	get := func(name string) graph.Value { return w.g.Get(el, w.g.Class(el).Attribute(name)) }
	// Where a class's name and its type's name imply each other, the former is written.
	return v.Equal(a.Implied(get)) && (a.Name != "instanceClassName" || !v.Equal(get("instanceTypeName")))
}

func (w *writer) writeValueElement(e valueElement) {
	if e.feature.AsContent {
		w.out.content(e.text)
		return
	}
	if w.out.start(e.feature.Name); e.null {
		w.out.attribute("xsi:nil", "true")
	} else {
		w.out.content(e.text)
	}
	w.out.end()
}

// xmlVersion returns 1.1 if some text has a control character, since many tools read only 1.0.
func (w *writer) xmlVersion() string {
	needs := func(v graph.Value) bool { return needsXML11(v.Text()) }
	for el := range w.objects() {
		for _, a := range w.classOf(el).attributes {
			if !a.Type.IsText() {
				continue
			}
			if v := w.g.Get(el, a.column); needs(v) || slices.ContainsFunc(v.Items(), needs) {
				return "1.1"
			}
		}
	}
	return "1.0"
}
