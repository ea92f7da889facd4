package xmi

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/xmlscan"
	"github.com/tgdb/tgdb/import/xmi/internal/syntax"
)

// typeName is the value of an xsi:type, with what its prefix depends on.
type typeName struct {
	scope *xmlscan.Scope
	text  string
}

func (r *reader) rootClass(token *xmlscan.Token, tag *syntax.Tag) (c *class, err error) {
	if tag.Type != nil {
		return r.typeClass(tag.Type, token.Scope)
	}
	if c = r.roots[token.Name]; c == nil {
		c, err = r.findClass(*token.Name, token.Offset)
		r.roots[token.Name] = c
	}
	return c, err
}

// partClass returns the class of a child whose reference does not give one.
func (r *reader) partClass(ref *reference, token *xmlscan.Token, tag *syntax.Tag) (*class, error) {
	switch {
	case tag.Type != nil:
		return r.typeClass(tag.Type, token.Scope)
	case len(tag.Features) == 0 && !r.meta.Inferred:
		return r.findClass(xmlscan.Name{Space: ecore.EcoreURI, Local: "EObject"}, token.Offset)
	}
	return nil, r.errorf(token.Offset, "%s takes objects of any class, so <%s> needs an xsi:type", ref, token.Name)
}

func (r *reader) typeClass(a *xmlscan.Attr, scope *xmlscan.Scope) (c *class, err error) {
	if c = r.types[typeName{scope, string(a.Value)}]; c == nil {
		c, err = r.findClass(syntax.TypeName(string(a.Value), scope), a.Offset)
		r.types[typeName{scope, string(a.Value)}] = c
	}
	return c, err
}

func (r *reader) findClass(name xmlscan.Name, offset int64) (*class, error) {
	classes, known := r.packages[r.ownURI(name.Space)]
	switch c := classes[name.Local]; {
	case name.Space == "" && name.Prefix != "" && !r.meta.Inferred:
		return nil, r.errorf(offset, "the prefix of %s is not declared", name.String())
	case c != nil:
		return c, nil
	case !known:
		return nil, &missingPackageError{r.document.File, offset, name}
	default:
		return nil, r.errorf(offset, "unknown class %s", name.String()).Suggest(name.Local, slices.Sorted(maps.Keys(classes)))
	}
}

// ownURI returns the nsURI of the package that a namespace stands for.
func (r *reader) ownURI(namespace string) string { return cmp.Or(r.aliases[namespace], namespace) }

// noteStyle keeps how a document's element is written, for the export. The first file decides, but
// each may say where its packages are.
func (r *reader) noteStyle(token *xmlscan.Token, tag *syntax.Tag) {
	style := &r.meta.Style
	for prefix, uri := range token.Scope.All() {
		if style.Namespace == "" && syntax.IsXMI(&xmlscan.Name{Prefix: prefix, Space: uri}) {
			style.Namespace = uri
			if tag.Version != nil {
				style.Version = string(tag.Version.Value)
			}
		}
	}
	if tag.Location == nil {
		return
	}
	known := strings.Fields(style.SchemaLocation)
	for words := strings.Fields(string(tag.Location.Value)); len(words) >= 2; words = words[2:] {
		if uri := r.ownURI(words[0]); !slices.Contains(known, uri) {
			style.SchemaLocation = strings.TrimSpace(style.SchemaLocation + " " + uri + " " + words[1])
		}
	}
}
