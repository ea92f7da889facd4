package xmi

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
)

// writer writes a tree, without recursion.
type writer struct {
	*fragments
	out           markup
	namespaces    *namespaces
	typeAttribute string
	names         map[*class]string // with their prefixes
}

func newWriter(t *tree) *writer {
	w := &writer{fragments: newFragments(t), namespaces: declareNamespaces(t.model), typeAttribute: "xsi:type", names: map[*class]string{}}
	if t.meta.Style.XMIType {
		w.typeAttribute = "xmi:type"
	}
	for _, c := range t.classes {
		if c != nil {
			w.names[c] = w.namespaces.qualify(c.Package.URI, c.Name)
		}
	}
	return w
}

func (w *writer) write() error {
	w.out.version = w.xmlVersion()
	w.out.text = fmt.Appendf(nil, "<?xml version=%q encoding=\"UTF-8\"?>\n", w.out.version)
	header := w.header()
	wrapped := len(w.roots) != 1 || w.meta.Style.Wrapped
	if wrapped {
		w.out.start("xmi:XMI", header...)
		header = nil
	}
	for _, root := range w.roots {
		w.out.start(w.names[w.classOf(root)], header...)
		if err := w.writeTree(root); err != nil {
			return err
		}
	}
	if wrapped {
		w.out.end()
	}
	if w.out.lost {
		w.job.Warn("XML cannot hold some characters of the text, so they became U+FFFD; a TG export keeps them")
	}
	return w.flush()
}

func (w *writer) header() []string {
	var header []string
	if style := w.meta.Style; style.Version != "" || style.Namespace == "" {
		header = []string{"xmi:version", cmp.Or(style.Version, "2.0")}
	}
	header = append(header, w.namespaces.declarations...)
	if location := w.meta.Style.SchemaLocation; location != "" {
		header = append(header, "xsi:schemaLocation", location)
	}
	return header
}

func (w *writer) flush() error {
	w.job.Out.Write(w.out.text)
	w.out.text = w.out.text[:0]
	return w.job.Poll()
}

// writeTree writes an object whose start tag has been begun, and all that it contains.
func (w *writer) writeTree(root graph.Element) error {
	parts, err := w.writeObject(root)
	for pending := [][]value{parts}; err == nil && len(pending) > 0; err = cmp.Or(err, w.flush()) {
		top := &pending[len(pending)-1]
		if len(*top) == 0 {
			w.out.end()
			pending = pending[:len(pending)-1]
			continue
		}
		part := (*top)[0]
		if *top = (*top)[1:]; part.proxy != nil {
			w.writeLinkElement(part)
			continue
		}
		w.out.start(part.feature.Name)
		if c := w.classOf(part.target); c.Class != part.feature.Target || w.meta.Style.XMIType && !w.meta.Inferred {
			w.out.attribute(w.typeAttribute, w.names[c])
		}
		parts, err = w.writeObject(part.target)
		pending = append(pending, parts)
	}
	return err
}

// writeObject writes all of an object but its parts, which it returns.
func (w *writer) writeObject(el graph.Element) (parts []value, err error) {
	if id := w.id(el); id != "" {
		w.out.attribute("xmi:id", id)
		if owner, imported := w.ids[id]; imported && owner == 0 && w.key(el) != id {
			w.job.Warn("some objects have the same id, as after an import of several files, so references name them by their paths")
		}
	}
	if note := w.notes[el]; note != nil && note.UUID != "" {
		w.out.attribute("xmi:uuid", note.UUID)
	}
	elements, err := w.writeAttributes(el)
	if err != nil {
		return nil, err
	}
	lists := w.references(el)
	var links []value
	for i := range lists {
		if !isWritten(lists[i][0].feature) && !slices.ContainsFunc(lists[i], isProxy) {
			continue
		}
		if lists[i], err = w.fit(el, lists[i]); err != nil {
			return nil, err
		}
		switch list := lists[i]; {
		case list[0].feature.Containment:
		case needsElements(list):
			links = append(links, list...)
		default:
			w.writeLinkAttribute(list)
		}
	}
	for _, element := range elements {
		w.writeValueElement(element)
	}
	for _, link := range links {
		w.writeLinkElement(link)
	}
	return w.parts(lists), nil
}

func isProxy(v value) bool { return v.proxy != nil }

// isWritten follows EMF, but writes a transient reference where nothing else would give its links.
func isWritten(f *ecore.Feature) bool {
	return !f.IsContainer() && (f.Containment || !f.Transient || f.Opposite == nil || f.Opposite.Transient)
}

// fit cuts the list of a single-valued reference to one value, if nothing is lost by it. A link that
// a script has made replaces an unresolved one.
func (w *writer) fit(el graph.Element, list []value) ([]value, error) {
	f := list[0].feature
	if len(list) == 1 || f.IsMany() {
		return list, nil
	}
	if i := slices.IndexFunc(list, isProxy); i >= 0 {
		w.job.Warn("where %s has got a link, that replaces the unresolved one", f)
		return w.fit(el, slices.Delete(list, i, i+1))
	}
	for _, v := range list[1:] {
		if !w.givenByOpposite(el, v) {
			return nil, fmt.Errorf("%s has %d links of %s, which holds only one", w.describe(el), len(list), f)
		}
	}
	w.job.Warn("%s holds one link but has several at some objects, so only %s gives them all", f, f.Opposite)
	return list[:1], nil
}

func (w *writer) givenByOpposite(el graph.Element, v value) bool {
	opposite := v.feature.Opposite
	if opposite == nil || !isWritten(opposite) {
		return false
	}
	return opposite.IsMany() || slices.ContainsFunc(w.references(v.target), func(list []value) bool {
		return list[0].feature == opposite && list[0].target == el
	})
}

func needsElements(list []value) bool {
	f := list[0].feature
	return f.AsElement || f.Name == "href" || slices.ContainsFunc(list, func(v value) bool { return v.proxy != nil && !v.proxy.Inline })
}

func (w *writer) writeLinkAttribute(list []value) {
	tokens := make([]string, 0, len(list))
	for _, v := range list {
		switch {
		case v.proxy == nil:
			tokens = append(tokens, w.of(v.target))
		case v.proxy.Type != "":
			tokens = append(tokens, w.namespaces.proxyType(v.proxy), v.proxy.Href)
		default:
			tokens = append(tokens, v.proxy.Href)
		}
	}
	w.out.attribute(list[0].feature.Name, strings.Join(tokens, " "))
}

func (w *writer) writeLinkElement(v value) {
	w.out.start(v.feature.Name)
	defer w.out.end()
	if v.proxy != nil {
		if v.proxy.Type != "" {
			w.out.attribute(w.typeAttribute, w.namespaces.proxyType(v.proxy))
		}
		if v.proxy.IDRef {
			w.out.attribute("xmi:idref", v.proxy.Href)
		} else {
			w.out.attribute("href", v.proxy.Href)
		}
		return
	}
	// An href needs the target's class, and an inferred class may have a name that no metamodel knows.
	fragment := strings.TrimPrefix(w.of(v.target), "#")
	if w.meta.Inferred {
		w.out.attribute("xmi:idref", fragment)
		return
	}
	if c := w.classOf(v.target); c.Class != v.feature.Target {
		w.out.attribute(w.typeAttribute, w.names[c])
	}
	w.out.attribute("href", "#"+fragment)
}
