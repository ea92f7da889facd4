package xmi

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/tgdb/tgdb/import/ecore"
)

// namespaces are the declarations of a document, all on its first element.
type namespaces struct {
	declarations []string // attributes' names and values in turn
	prefixes     map[string]string
	uris         map[string]string
}

// declareNamespaces covers the metamodel's packages, and the classes that unresolved links name.
func declareNamespaces(m *model) *namespaces {
	n := &namespaces{prefixes: map[string]string{"": ""}, uris: map[string]string{"xml": "reserved", "xmlns": "reserved"}}
	n.add("xmi", cmp.Or(m.meta.Style.Namespace, xmiURI))
	n.add("xsi", xsiURI)
	for _, pair := range m.meta.Style.Prefixes {
		if n.uris[pair[0]] == "" {
			n.add(pair[0], pair[1])
		}
	}
	for _, c := range m.meta.Classes {
		if p := c.Package; m.meta.Inferred {
			n.declare(p.Prefix, p.URI)
		} else {
			n.declare(cmp.Or(p.Prefix, identifier(p.Name)), p.URI)
		}
	}
	for el := range m.objects() {
		if note := m.notes[el]; note != nil {
			for _, proxy := range note.Proxies {
				prefix, _, _ := strings.Cut(proxy.Type, ":")
				n.declare(prefix, proxy.TypeURI)
			}
		}
	}
	return n
}

// declare gives a namespace the prefix that it wishes for, or one like it.
func (n *namespaces) declare(wish, uri string) {
	if _, declared := n.prefixes[uri]; declared {
		return
	}
	if plain := strings.NewReplacer(".", "_", "-", "_").Replace(wish); wish != "" && (plain != identifier(plain) || plain[0] != wish[0]) {
		wish = identifier(wish)
	}
	prefix := wish
	for i := 1; n.uris[prefix] != ""; i++ {
		prefix = wish + "_" + strconv.Itoa(i)
	}
	n.add(prefix, uri)
}

func (n *namespaces) add(prefix, uri string) {
	n.prefixes[uri], n.uris[prefix] = prefix, uri
	n.declarations = append(n.declarations, strings.TrimSuffix("xmlns:"+prefix, ":"), uri)
}

func (n *namespaces) qualify(uri, name string) string {
	if prefix := n.prefixes[uri]; prefix != "" {
		return prefix + ":" + name
	}
	return name
}

// proxyType returns the class that an unresolved link was said to point to, or "".
func (n *namespaces) proxyType(proxy *ecore.Proxy) string {
	if proxy.TypeURI == "" {
		return proxy.Type
	}
	return n.qualify(proxy.TypeURI, proxy.Type[strings.IndexByte(proxy.Type, ':')+1:])
}
