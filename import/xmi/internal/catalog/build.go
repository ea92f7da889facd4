package catalog

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/xmi/internal/mapping"
	"github.com/tgdb/tgdb/import/xmi/internal/warn"
)

// builder turns trees into a metamodel. Its first fault is kept in err, and later ones are dropped.
type builder struct {
	*mapping.Source
	catalog  *Catalog
	warnings *warn.Log
	err      error

	declared     map[*tree]bool
	located      map[[2]string]*tree // by the file that asks and the URI
	queue        []*node             // classes whose supertypes and features are still to be read
	classes      map[*node]*ecore.Class
	types        map[*node]*ecore.DataType
	features     map[*node]*ecore.Feature
	builtinTypes map[string]*ecore.DataType
	ecoreClasses map[string]*ecore.Class
}

// Metamodel joins the files in use, and those that they refer to, into a new metamodel.
func (c *Catalog) Metamodel(warnings *warn.Log) (*mapping.Source, error) {
	b := &builder{
		Source: mapping.NewSource(), catalog: c, warnings: warnings,
		declared: map[*tree]bool{}, located: map[[2]string]*tree{},
		classes: map[*node]*ecore.Class{}, types: map[*node]*ecore.DataType{}, features: map[*node]*ecore.Feature{},
		builtinTypes: map[string]*ecore.DataType{},
	}
	b.Aliases = c.aliases
	for _, t := range c.used {
		b.declare(t)
	}
	if c.usesEcore {
		b.addEcore()
	}
	for i := 0; i < len(b.queue) && b.err == nil; i++ {
		b.defineClass(b.queue[i])
		b.fail(c.job.Context.Err())
	}
	if b.err != nil {
		return nil, b.err
	}
	b.pairOpposites()
	if err := b.Link(); err != nil {
		return nil, c.used[0].File.Errorf(-1, "%w", err)
	}
	return b.Source, nil
}

func (b *builder) fail(err error) { b.err = cmp.Or(b.err, err) }

// declare makes the packages, classifiers and features of a file, so that others can refer to them.
func (b *builder) declare(t *tree) {
	if b.declared[t] {
		return
	}
	b.declared[t] = true
	packages := map[*node]*ecore.Package{}
	for _, n := range t.packages {
		p := &ecore.Package{Name: n.get("name"), URI: n.get("nsURI"), Prefix: n.get("nsPrefix"), Parent: packages[n.parent]}
		packages[n] = p
		b.Packages = append(b.Packages, p)
		for _, classifier := range n.parts("eClassifiers") {
			b.declareClassifier(p, classifier)
		}
		for _, sub := range n.parts("eSubpackages") {
			if sub.href != "" {
				b.resolve(sub, sub.href)
			}
		}
	}
}

func (b *builder) declareClassifier(p *ecore.Package, n *node) {
	switch name := n.get("name"); n.class {
	case "EClass":
		class := &ecore.Class{Package: p, Name: name, Abstract: n.is("abstract")}
		b.classes[n] = class
		b.Classes, b.queue = append(b.Classes, class), append(b.queue, n)
		b.Places[class] = mapping.Place{File: n.tree.File, Offset: n.offset}
		for _, f := range n.parts("eStructuralFeatures") {
			b.features[f] = &ecore.Feature{Owner: class, Name: f.get("name")}
			b.Features = append(b.Features, b.features[f])
		}
	case "EEnum":
		enum := &ecore.DataType{Package: p, Name: name, Enum: true}
		for _, literal := range n.parts("eLiterals") {
			text, ok := literal.lookup("literal")
			if !ok {
				text = literal.get("name")
			}
			enum.Literals = append(enum.Literals, ecore.Literal{Name: literal.get("name"), Text: text})
		}
		b.types[n], b.Types = enum, append(b.Types, enum)
	case "EDataType":
		b.types[n] = &ecore.DataType{Package: p, Name: name, Java: cmp.Or(n.get("instanceClassName"), n.get("instanceTypeName"))}
		b.Types = append(b.Types, b.types[n])
	default:
		b.fail(n.errorf("the classifier %s needs the xsi:type EClass, EEnum or EDataType", name))
	}
}

func (b *builder) defineClass(n *node) {
	class := b.classes[n]
	var supers []target
	for _, token := range n.targets("eSuperTypes") {
		supers = append(supers, b.resolve(n, token))
	}
	for _, generic := range n.parts("eGenericSuperTypes") {
		supers = append(supers, b.erase(generic))
	}
	for _, t := range supers {
		if super := b.classOf(t); super != nil && super != class && !slices.Contains(class.Supers, super) {
			class.Supers = append(class.Supers, super)
		}
	}
	if details := n.annotation(ecore.EdgeAnnotation); details != nil {
		b.Edges[class] = details
	}
	mixed := n.annotation(extendedMetaData)["kind"] == "mixed"
	for _, f := range n.parts("eStructuralFeatures") {
		b.defineFeature(f, mixed)
	}
}

func (b *builder) defineFeature(n *node, mixed bool) {
	f := b.features[n]
	if f.Name == "" {
		b.fail(n.errorf("a feature of %s has no name", f.Owner.Name))
	}
	if f.Upper = b.bound(n, "upperBound", 1); f.Upper < 1 && f.Upper != ecore.Unbounded {
		f.Upper = 1
	}
	if f.Lower = max(b.bound(n, "lowerBound", 0), 0); f.Upper != ecore.Unbounded {
		f.Lower = min(f.Lower, f.Upper)
	}
	f.Transient, f.Containment = n.is("transient"), n.is("containment")
	// Files do hold the values of some derived features, such as those that a feature map stores.
	stored := mixed || n.annotation(extendedMetaData)["group"] != "" || b.catalog.stored[featureKey(f)]
	f.Derived = n.is("derived") && !stored
	f.Transient = f.Transient && f.Derived == n.is("derived")

	switch n.class {
	case "EAttribute":
		f.Type = b.dataTypeOf(b.typeOf(n))
		f.ID, f.Unsettable, f.Containment = n.is("iD"), n.is("unsettable"), false
		f.Derived = f.Derived || f.Type.Name == "EFeatureMapEntry" && f.Type.Package.Builtin()
		if literal, ok := n.lookup("defaultValueLiteral"); ok {
			f.Default = &literal
		}
	case "EReference":
		if !f.Derived {
			b.defineReference(n, f)
		}
	default:
		b.fail(n.errorf("the feature %s needs the xsi:type EAttribute or EReference", f))
	}
}

func (b *builder) defineReference(n *node, f *ecore.Feature) {
	f.Target = b.classOf(b.typeOf(n))
	for _, token := range n.targets("eOpposite") {
		f.Opposite = b.features[b.resolve(n, token).node]
	}
}

func (b *builder) bound(n *node, name string, otherwise int) int {
	text, ok := n.lookup(name)
	if !ok {
		return otherwise
	}
	bound, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		b.fail(n.errorf("the %s %q is no number", name, text))
	}
	return int(bound)
}

// pairOpposites leaves only pairs that name each other, completing one that only one side declares.
func (b *builder) pairOpposites() {
	for _, f := range b.Features {
		if g := f.Opposite; g != nil && (g.Derived || g.IsAttribute() || g.Containment && f.Containment) {
			f.Opposite = nil
		}
	}
	for _, f := range b.Features {
		if g := f.Opposite; g != nil && g.Opposite == nil {
			g.Opposite = f
		}
	}
	for _, f := range b.Features {
		if g := f.Opposite; g != nil && g.Opposite != f {
			f.Opposite = nil
		}
	}
}

// target is what a reference in an .ecore points to: a node, a built-in classifier, or nothing.
type target struct {
	node      *node
	uri, name string
}

func (b *builder) classOf(t target) *ecore.Class {
	if t.uri == ecore.EcoreURI && t.name != "EObject" {
		return b.ecoreClass(t.name)
	}
	return b.classes[t.node]
}

func (b *builder) dataTypeOf(t target) *ecore.DataType {
	if t.uri != "" {
		return b.builtinType(t.uri, t.name)
	}
	if known := b.types[t.node]; known != nil {
		return known
	}
	return b.builtinType(ecore.EcoreURI, "EString")
}

func (b *builder) typeOf(feature *node) target {
	if generic := feature.parts("eGenericType"); len(generic) > 0 {
		return b.erase(generic[0])
	}
	if tokens := feature.targets("eType"); len(tokens) > 0 {
		return b.resolve(feature, tokens[0])
	}
	return target{}
}

// erase returns a generic type's classifier. A type parameter stands for its first bound.
func (b *builder) erase(generic *node) target {
	for seen := map[*node]bool{}; !seen[generic]; {
		seen[generic] = true
		if tokens := generic.targets("eClassifier"); len(tokens) > 0 {
			return b.resolve(generic, tokens[0])
		}
		for _, token := range generic.targets("eTypeParameter") {
			if parameter := b.resolve(generic, token).node; parameter != nil && len(parameter.parts("eBounds")) > 0 {
				generic = parameter.parts("eBounds")[0]
			}
		}
	}
	return target{}
}

// resolve follows a token. Like EMF, it refuses a dangling reference within the file, and does
// without a target in another file.
func (b *builder) resolve(from *node, token string) target {
	uri, fragment, found := strings.Cut(token, "#")
	if !found {
		uri, fragment = "", token
	}
	t, builtin := from.tree, builtinURI(uri)
	if uri != "" && builtin == "" {
		if t = b.locate(from.tree, uri); t != nil {
			builtin = t.builtinURI()
		}
	}
	if builtin != "" {
		return target{uri: builtin, name: fragment[strings.LastIndexByte(fragment, '/')+1:]}
	}
	if t != nil {
		b.declare(t)
		if o := t.finder.Find(&t.Document, fragment); o != 0 {
			return target{node: t.nodes[o]}
		}
		// After a subpackage's nsURI, some tools start the path at that subpackage.
		if p := t.packageWith(uri); p != nil && uri != "" {
			if o := t.finder.Below(p.object, strings.TrimLeft(fragment, "/")); o != 0 {
				return target{node: t.nodes[o]}
			}
		}
	}
	if uri == "" {
		b.fail(from.errorf("the reference %q leads to nothing in this file", token))
	} else {
		b.warnings.Add(from.tree.File, from.offset,
			"%q was not found (give its file with --schema): a data type is taken as String, a class as any, and a supertype is left out", token)
	}
	return target{}
}

func (b *builder) locate(from *tree, uri string) *tree {
	key := [2]string{from.File.Name, uri}
	t, known := b.located[key]
	if !known {
		var err error
		if t, err = b.catalog.locate(from, uri); t != nil && t.fault != nil {
			t, err = nil, t.fault
		}
		b.fail(err)
		b.located[key] = t
	}
	return t
}
