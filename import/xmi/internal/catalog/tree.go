package catalog

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/import/internal/xmlscan"
	"github.com/tgdb/tgdb/import/xmi/internal/syntax"
	"github.com/tgdb/tgdb/source"
)

const extendedMetaData = "http:///org/eclipse/emf/ecore/util/ExtendedMetaData"

// maxDepth bounds the nesting in an .ecore, as each package's name holds those of all around it.
const maxDepth = 100

// containments are Ecore's own, in the order in which a step by name searches them.
var containments = [...]string{
	"eAnnotations", "details", "eTypeParameters", "eOperations", "eStructuralFeatures", "eGenericSuperTypes",
	"eGenericType", "eBounds", "eLiterals", "eClassifiers", "eSubpackages",
}

// tree is an .ecore file. Unlike a model, it is small enough to hold whole.
type tree struct {
	syntax.Document
	nodes    []*node // by Object; the first stands for the file
	links    []syntax.Link
	finder   *syntax.Finder
	packages []*node // each after its parent
	fault    error   // why reading stopped early
}

// node is an element of a tree.
type node struct {
	tree     *tree
	object   syntax.Object
	feature  string // the element's name
	class    string // its xsi:type without the prefix
	href     string
	text     string
	attrs    []attr
	parent   *node
	children []*node
	scope    *xmlscan.Scope
	offset   int64
	depth    int
}

type attr struct{ name, value string }

func readTree(file *load.File) *tree {
	t := &tree{Document: syntax.Document{File: file}}
	t.nodes = []*node{{tree: t}}
	if t.fault = t.read(); t.fault == nil && len(t.packages) == 0 {
		t.fault = file.Errorf(-1, "it is no Ecore metamodel: its root is not an EPackage")
	}
	t.finder = syntax.NewFinder(t, t.links, syntax.Object(len(t.nodes)-1))
	return t
}

func (t *tree) read() error {
	scanner, err := t.File.XML()
	if err != nil {
		return err
	}
	defer scanner.Close()
	var splitter syntax.Splitter
	for current := t.nodes[0]; ; {
		token, err := scanner.Next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case token.Kind == xmlscan.Text:
			current.text = string(token.Text)
		case token.Kind == xmlscan.End:
			if current.parent != nil {
				current = current.parent
			}
		case current.parent == nil && syntax.IsWrapper(token.Name):
		case syntax.IsAside(token.Name):
			err = scanner.Skip()
		case current.depth == maxDepth:
			err = t.File.Errorf(token.Offset, "the metamodel's elements are nested deeper than the limit of %d", maxDepth)
		default:
			if n := t.add(current, token, splitter.Split(token)); n.matters() {
				current = n
			} else {
				err = scanner.Skip()
			}
		}
		if err != nil {
			return err
		}
	}
}

func (t *tree) add(parent *node, token *xmlscan.Token, tag *syntax.Tag) *node {
	n := &node{
		tree: t, object: syntax.Object(len(t.nodes)), feature: token.Name.Local,
		parent: parent, scope: token.Scope, offset: token.Offset, depth: parent.depth + 1,
	}
	t.nodes = append(t.nodes, n)
	parent.children = append(parent.children, n)
	for _, a := range tag.Features {
		n.attrs = append(n.attrs, attr{a.Name.Local, string(a.Value)})
	}
	if tag.Type != nil {
		n.class = syntax.TypeName(string(tag.Type.Value), token.Scope).Local
	}
	switch n.feature { // as EMF 1 wrote them
	case "eAttributes":
		n.feature, n.class = "eStructuralFeatures", "EAttribute"
	case "eReferences":
		n.feature, n.class = "eStructuralFeatures", "EReference"
	}
	if tag.IsLink() {
		n.href = string(tag.Link())
	}
	if tag.ID != nil {
		t.AddID(string(tag.ID.Value), n.object)
	}
	if parent.parent == nil {
		t.Roots = append(t.Roots, n.object)
		n.class = n.feature
	} else if feature, ok := t.Feature(0, n.feature); ok {
		t.links = append(t.links, syntax.Link{Owner: parent.object, Target: n.object, Feature: feature, Part: true})
	}
	if n.href == "" && (n.feature == "eSubpackages" || n.feature == "EPackage" && parent.parent == nil) {
		n.class = "EPackage"
		t.packages = append(t.packages, n)
	}
	return n
}

// matters reports whether the node's content has any bearing on models.
func (n *node) matters() bool {
	switch n.feature {
	case "eAnnotations":
		from := n.get("source")
		return from == ecore.EdgeAnnotation || from == extendedMetaData
	case "eOperations":
		return false
	default:
		return n.href == "" && (n.parent.parent != nil || n.class == "EPackage")
	}
}

// Feature implements syntax.Model.
func (*tree) Feature(_ syntax.Object, name string) (int32, bool) {
	i := slices.Index(containments[:], name)
	return int32(i), i >= 0
}

// Texts implements syntax.Model.
func (t *tree) Texts(o syntax.Object, name string) []string {
	if value, ok := t.nodes[o].lookup(name); ok {
		return []string{value}
	}
	return nil
}

// Canonical implements syntax.Model.
func (*tree) Canonical(_ syntax.Object, _, text string) string { return text }

// packageWith returns the package that has an nsURI, or nil.
func (t *tree) packageWith(uri string) *node {
	for _, p := range t.packages {
		if p.get("nsURI") == uri {
			return p
		}
	}
	return nil
}

func (n *node) lookup(name string) (string, bool) {
	for _, a := range n.attrs {
		if a.name == name {
			return a.value, true
		}
	}
	for _, child := range n.children {
		if child.feature == name {
			return child.text, true
		}
	}
	return "", false
}

func (n *node) get(name string) string {
	value, _ := n.lookup(name)
	return value
}

func (n *node) is(flag string) bool { return strings.EqualFold(n.get(flag), "true") }

// parts returns the children under a feature.
func (n *node) parts(feature string) []*node {
	var parts []*node
	for _, child := range n.children {
		if child.feature == feature {
			parts = append(parts, child)
		}
	}
	return parts
}

// targets returns the tokens of a reference, however they are written.
func (n *node) targets(feature string) []string {
	var targets []string
	for token := range syntax.Tokens(n.get(feature), n.scope) {
		targets = append(targets, token)
	}
	for _, child := range n.parts(feature) {
		if child.href != "" {
			targets = append(targets, child.href)
		}
	}
	return targets
}

// annotation returns the details of the annotation with that source, or nil if there is none.
func (n *node) annotation(from string) map[string]string {
	for _, a := range n.parts("eAnnotations") {
		if a.get("source") == from {
			details := map[string]string{}
			for _, d := range a.parts("details") {
				details[d.get("key")] = d.get("value")
			}
			return details
		}
	}
	return nil
}

func (n *node) errorf(format string, args ...any) *source.Error {
	return n.tree.File.Errorf(n.offset, format, args...)
}
