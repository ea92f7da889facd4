package xmlscan

import (
	"iter"
	"slices"
)

// Kind tells tokens apart.
type Kind uint8

// An empty element gives a Start and an End. Comments, processing instructions
// and the DOCTYPE give no token.
const (
	Start Kind = iota + 1
	End
	Text
)

// Token is a tag, or all the character data between two tags. Data that is
// only white space gives no token, unless it is an element's whole content.
type Token struct {
	Kind   Kind
	Name   *Name  // of a Start or End
	Attrs  []Attr // of a Start, without namespace declarations
	Text   []byte // with CDATA sections, references and line ends resolved
	Offset int64  // in the decoded document
	Scope  *Scope // the namespaces in force
}

// Attr returns the attribute with this namespace and local name, or nil.
// The empty namespace matches only attributes without a prefix.
func (t *Token) Attr(space, local string) *Attr {
	for i := range t.Attrs {
		if n := t.Attrs[i].Name; n.Local == local && n.Space == space && (space != "" || n.Prefix == "") {
			return &t.Attrs[i]
		}
	}
	return nil
}

// Attr is an attribute with its normalised value.
type Attr struct {
	Name   *Name
	Value  []byte
	Offset int64 // of the name
}

// Name is a qualified name. A Scanner makes each only once and never changes
// it. A prefix that was not declared has the empty Space: EMF loads such files.
type Name struct {
	Space, Prefix, Local string
	Index                int // counts a Scanner's names from 0
}

// String returns the name as it was written.
func (n *Name) String() string {
	if n.Prefix == "" {
		return n.Local
	}
	return n.Prefix + ":" + n.Local
}

// Scope is an immutable list of namespace declarations; nil is the empty one.
// Within a document, equal lists are the same pointer.
type Scope struct {
	outer       *Scope
	prefix, uri string
	size        int
}

// Lookup returns the namespace of a prefix; "" asks for the default namespace.
func (s *Scope) Lookup(prefix string) (uri string, ok bool) {
	for ; s != nil; s = s.outer {
		if s.prefix == prefix {
			return s.uri, s.uri != ""
		}
	}
	if prefix == "xml" {
		return "http://www.w3.org/XML/1998/namespace", true
	}
	return "", false
}

// All yields each prefix in force with its namespace, in order of declaration.
func (s *Scope) All() iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		var inForce []*Scope
		seen := map[string]bool{}
		for at := s; at != nil; at = at.outer {
			if !seen[at.prefix] && at.uri != "" {
				inForce = append(inForce, at)
			}
			seen[at.prefix] = true
		}
		for _, at := range slices.Backward(inForce) {
			if !yield(at.prefix, at.uri) {
				return
			}
		}
	}
}
