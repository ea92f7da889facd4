// Package syntax knows the parts of XMI that need no metamodel: its own attributes, the tokens of a
// reference, and how a URI fragment leads to an object.
package syntax

import (
	"cmp"
	"strings"

	"github.com/tgdb/tgdb/import/internal/xmlscan"
)

const xsiURI = "http://www.w3.org/2001/XMLSchema-instance"

// IsXMI reports whether a name is one of XMI's own. The namespace varies with the version, and EMF
// goes by the prefix alone.
func IsXMI(name *xmlscan.Name) bool { return name.Prefix == "xmi" || isXMINamespace(name.Space) }

func isXMINamespace(uri string) bool {
	return uri == "http://www.omg.org/XMI" || strings.Contains(uri, ".omg.org/spec/XMI")
}

// IsWrapper reports whether a document's element is the xmi:XMI around its roots.
func IsWrapper(name *xmlscan.Name) bool { return name.Local == "XMI" && IsXMI(name) }

// IsAside reports whether an element within the document is XMI's own, such as xmi:Extension. Where
// XMI's is the default namespace, features are in it too.
func IsAside(name *xmlscan.Name) bool {
	return (name.Prefix != "" || name.Local == "Extension" || name.Local == "Documentation") && IsXMI(name)
}

// IsMarkup reports whether a namespace declaration is for XMI itself, not for a package.
func IsMarkup(prefix, uri string) bool {
	return prefix == "xmi" || prefix == "xsi" || uri == xsiURI || isXMINamespace(uri)
}

// Tag is a start tag's attributes, sorted by what they mean. An absent one is nil.
type Tag struct {
	ID, UUID, Version *xmlscan.Attr
	Type              *xmlscan.Attr // xsi:type, else xmi:type
	Href, IDRef       *xmlscan.Attr
	Location          *xmlscan.Attr // xsi:schemaLocation
	BareLocation      *xmlscan.Attr // xsi:noNamespaceSchemaLocation
	Unknown           *xmlscan.Attr // one that is XMI's, but none of these
	Nil               bool
	Features          []*xmlscan.Attr // all the rest
}

// HrefAsFeature takes the href for an ordinary attribute.
func (t *Tag) HrefAsFeature() { t.Features, t.Href = append(t.Features, t.Href), nil }

// IsLink reports whether the element only points to an object that stands elsewhere.
func (t *Tag) IsLink() bool { return t.Href != nil || t.IDRef != nil }

// Extra returns an attribute that an element with a plain value has no use for, or nil.
func (t *Tag) Extra() *xmlscan.Attr {
	if len(t.Features) > 0 {
		return t.Features[0]
	}
	return cmp.Or(t.Href, t.IDRef, t.ID, t.UUID, t.Unknown)
}

// Link returns where such an element points, as a token of a reference.
func (t *Tag) Link() []byte {
	if t.Href != nil {
		return t.Href.Value
	}
	return t.IDRef.Value
}

type role uint8

const (
	unseen role = iota
	feature
	id
	uuid
	version
	xsiType
	xmiType
	href
	idref
	location
	bareLocation
	isNil
	unknown
)

func roleOf(name *xmlscan.Name) role {
	own := name.Local
	switch {
	case name.Prefix == "xsi" || name.Space == xsiURI:
		own = "xsi:" + own
	case IsXMI(name):
		own = "xmi:" + own
	case name.Prefix != "" || own != "href":
		return feature
	}
	switch own {
	case "href":
		return href
	case "xmi:id":
		return id
	case "xmi:uuid":
		return uuid
	case "xmi:version":
		return version
	case "xmi:type":
		return xmiType
	case "xmi:idref":
		return idref
	case "xsi:type":
		return xsiType
	case "xsi:nil":
		return isNil
	case "xsi:schemaLocation":
		return location
	case "xsi:noNamespaceSchemaLocation":
		return bareLocation
	default:
		return unknown
	}
}

// Splitter makes Tags of the tokens of one Scanner. The zero Splitter is ready.
type Splitter struct {
	roles []role // by the name's Index
	tag   Tag
}

// Split returns the token's Tag, which is valid as long as the token.
func (s *Splitter) Split(token *xmlscan.Token) *Tag {
	t := &s.tag
	*t = Tag{Features: t.Features[:0]}
	for i := range token.Attrs {
		switch a := &token.Attrs[i]; s.role(a.Name) {
		case feature:
			t.Features = append(t.Features, a)
		case id:
			t.ID = a
		case uuid:
			t.UUID = a
		case version:
			t.Version = a
		case xsiType:
			t.Type = a
		case xmiType:
			if t.Type == nil {
				t.Type = a
			}
		case href:
			t.Href = a
		case idref:
			t.IDRef = a
		case location:
			t.Location = a
		case bareLocation:
			t.BareLocation = a
		case isNil:
			t.Nil = string(a.Value) == "true" || string(a.Value) == "1"
		default:
			t.Unknown = a
		}
	}
	return t
}

func (s *Splitter) role(name *xmlscan.Name) role {
	for name.Index >= len(s.roles) {
		s.roles = append(s.roles, unseen)
	}
	if s.roles[name.Index] == unseen {
		s.roles[name.Index] = roleOf(name)
	}
	return s.roles[name.Index]
}

// TypeName resolves a class name such as xsi:type gives. An undeclared prefix has no Space.
func TypeName(name string, scope *xmlscan.Scope) xmlscan.Name {
	prefix, local, found := strings.Cut(strings.TrimSpace(name), ":")
	if !found {
		prefix, local = "", prefix
	}
	uri, _ := scope.Lookup(prefix)
	return xmlscan.Name{Space: uri, Prefix: prefix, Local: local}
}
