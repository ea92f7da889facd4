package xmi

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/tgdb/tgdb/export/internal/emit"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
)

// ecoreWriter writes a metamodel as an .ecore file.
type ecoreWriter struct {
	markup
	meta    *ecore.Metamodel
	roots   []*ecore.Package
	classes map[string]*ecore.Class // by the schema's name
	edges   map[string]graph.ClassDef
}

func rootPackages(meta *ecore.Metamodel) []*ecore.Package {
	return slices.DeleteFunc(slices.Clone(meta.Packages), func(p *ecore.Package) bool { return p.Parent != nil || p.Builtin() })
}

func ecoreFile(meta *ecore.Metamodel, schema *graph.Schema) []byte {
	w := &ecoreWriter{meta: meta, roots: rootPackages(meta), classes: map[string]*ecore.Class{}, edges: map[string]graph.ClassDef{}}
	for _, c := range meta.Classes {
		w.classes[c.Mapped] = c
	}
	delete(w.classes, "")
	for _, def := range schema.Definition().Classes {
		w.edges[def.Name] = def
	}
	w.text = append(w.text, emit.XMLDeclaration+"<!-- "+emit.Signature+" -->\n"...)
	namespaces := []string{"xmi:version", "2.0", "xmlns:xmi", xmiURI, "xmlns:xsi", xsiURI, "xmlns:ecore", ecore.EcoreURI}
	if len(w.roots) == 1 {
		w.writePackage(w.roots[0], "ecore:EPackage", namespaces...)
	} else {
		w.start("xmi:XMI", namespaces...)
		for _, p := range w.roots {
			w.writePackage(p, "ecore:EPackage")
		}
		w.end()
	}
	return w.text
}

// schemaLocation tells EMF where in an .ecore each package is.
func schemaLocation(meta *ecore.Metamodel, file string) string {
	var pairs []string
	roots := rootPackages(meta)
	for _, p := range meta.Packages {
		if location := escapeURI(file); !p.Builtin() && p.URI != "" {
			if path := packagePath(roots, p); path != "#/" {
				location += path
			}
			pairs = append(pairs, p.URI, location)
		}
	}
	return strings.Join(pairs, " ")
}

func escapeURI(name string) string { return strings.ReplaceAll(url.PathEscape(name), ":", "%3A") }

func packagePath(roots []*ecore.Package, p *ecore.Package) string {
	switch {
	case p.Builtin():
		return p.URI + "#/"
	case p.Parent != nil:
		return packagePath(roots, p.Parent) + "/" + p.Name
	case len(roots) == 1:
		return "#/"
	default:
		return "#/" + strconv.Itoa(slices.Index(roots, p))
	}
}

// classifier returns the token of a reference to a class or a data type.
func (w *ecoreWriter) classifier(kind string, p *ecore.Package, name string) string {
	path := packagePath(w.roots, p) + "/" + name
	if p.Builtin() {
		return "ecore:" + kind + " " + path
	}
	return path
}

func (w *ecoreWriter) class(c *ecore.Class) string {
	if c == nil {
		return w.classifier("EClass", &ecore.Package{URI: ecore.EcoreURI}, "EObject")
	}
	return w.classifier("EClass", c.Package, c.Name)
}

// optional writes an attribute unless it has its default.
func (w *ecoreWriter) optional(name string, value, absent any) {
	if value != absent {
		w.attribute(name, fmt.Sprint(value))
	}
}

func (w *ecoreWriter) writePackage(p *ecore.Package, element string, namespaces ...string) {
	w.start(element, append(namespaces, "name", p.Name, "nsURI", p.URI, "nsPrefix", p.Prefix)...)
	for _, t := range w.meta.Types {
		if t.Package == p {
			w.writeType(t)
		}
	}
	for _, c := range w.meta.Classes {
		if c.Package == p {
			w.writeClass(c)
		}
	}
	for _, sub := range w.meta.Packages {
		if sub.Parent == p {
			w.writePackage(sub, "eSubpackages")
		}
	}
	w.end()
}

func (w *ecoreWriter) writeType(t *ecore.DataType) {
	if !t.Enum {
		w.start("eClassifiers", "xsi:type", "ecore:EDataType", "name", t.Name)
		w.optional("instanceClassName", t.Java, "")
		w.end()
		return
	}
	w.start("eClassifiers", "xsi:type", "ecore:EEnum", "name", t.Name)
	for i, literal := range t.Literals {
		w.start("eLiterals", "name", literal.Name)
		w.optional("value", i, 0)
		w.optional("literal", literal.Text, literal.Name)
		w.end()
	}
	w.end()
}

func (w *ecoreWriter) writeClass(c *ecore.Class) {
	w.start("eClassifiers", "xsi:type", "ecore:EClass", "name", c.Name)
	w.optional("abstract", c.Abstract, false)
	var supers []string
	for _, super := range c.Supers {
		supers = append(supers, w.class(super))
	}
	w.optional("eSuperTypes", strings.Join(supers, " "), "")
	if c.IsEdge() {
		def, defined := w.edges[c.Mapped]
		if !defined {
			def.From.Max, def.To.Max = graph.Unbounded, graph.Unbounded
		}
		w.start("eAnnotations", "source", ecore.EdgeAnnotation)
		w.writeEnd("from", c.From, def.From)
		w.writeEnd("to", c.To, def.To)
		w.end()
	}
	for _, f := range c.Own {
		if !f.Derived {
			w.writeFeature(f)
		}
	}
	w.end()
}

// writeEnd writes the details from which an import restores an end exactly.
func (w *ecoreWriter) writeEnd(side string, f *ecore.Feature, end graph.EndDef) {
	detail := func(key, value string) {
		w.start("details", "key", side+key, "value", value)
		w.end()
	}
	detail("", f.Name)
	detail("Role", end.Role)
	detail("Bounds", fmt.Sprintf("%d..%d", end.Min, end.Max))
	if c := w.classes[end.Class]; c != nil && c != f.Target {
		name := c.Name
		for p := c.Package; p != nil && (p.Parent != nil || len(w.roots) > 1); p = p.Parent {
			name = p.Name + "." + name
		}
		detail("Class", name)
	}
	if end.Aggregation != graph.NoAggregation {
		detail("Aggregation", end.Aggregation.String())
	}
	if len(end.Redefines) > 0 {
		detail("Redefines", strings.Join(end.Redefines, " "))
	}
}

func (w *ecoreWriter) writeFeature(f *ecore.Feature) {
	if f.IsAttribute() {
		w.start("eStructuralFeatures", "xsi:type", "ecore:EAttribute", "name", f.Name)
		w.attribute("eType", w.classifier("EDataType", f.Type.Package, f.Type.Name))
		w.optional("unique", !f.IsMany(), true)
		if f.Default != nil {
			w.attribute("defaultValueLiteral", *f.Default)
		}
	} else {
		w.start("eStructuralFeatures", "xsi:type", "ecore:EReference", "name", f.Name, "eType", w.class(f.Target))
		if f.Opposite != nil {
			w.attribute("eOpposite", packagePath(w.roots, f.Opposite.Owner.Package)+"/"+f.Opposite.Owner.Name+"/"+f.Opposite.Name)
		}
	}
	w.optional("lowerBound", f.Lower, 0)
	w.optional("upperBound", f.Upper, 1)
	w.optional("containment", f.Containment, false)
	w.optional("transient", f.Transient, false)
	w.optional("unsettable", f.Unsettable, false)
	w.optional("iD", f.ID, false)
	w.end()
}
