package gxl

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tgdb/tgdb/graph"
)

// maxDomainVisits stops maps of maps that share their nodes from doubling the work at each level.
const maxDomainVisits = 1 << 20

// domain translates a domain's node, and defines it if it is an enum or a record.
func (t *translation) domain(n *node, depth int) (graph.DomainRef, error) {
	if t.visits++; depth > maxValueDepth || t.visits > maxDomainVisits {
		return graph.DomainRef{}, n.errorf("domains contain themselves, or are nested too deeply")
	}
	switch n.class {
	case "Bool":
		return graph.DomainRef{Name: "Boolean"}, nil
	case "Int":
		if strings.HasSuffix(strings.ToLower(n.name()), "long") {
			return graph.DomainRef{Name: "Long"}, nil
		}
		return graph.DomainRef{Name: "Integer"}, nil
	case "Float":
		return graph.DomainRef{Name: "Double"}, nil
	case "String", "Locator":
		return graph.DomainRef{Name: "String"}, nil
	case "Enum", "Tup":
		return t.namedDomain(n, depth)
	case "Seq", "Bag", "Set":
		return t.collection(n, depth)
	}
	return graph.DomainRef{}, n.errorf("%s is used as a domain, but its type is %q", n.id, n.class)
}

func (t *translation) collection(n *node, depth int) (graph.DomainRef, error) {
	ref, parts, want := graph.DomainRef{Name: "List"}, n.follow("hasComponent"), 1
	if n.class == "Set" {
		ref.Name = "Set"
		if len(parts) == 1 && parts[0].target.flag("entry") {
			ref.Name, parts, want = "Map", parts[0].target.follow("hasComponent"), 2
		}
	}
	if len(parts) != want {
		return ref, n.errorf("the domain %s has %d components where a %s has %d", n.id, len(parts), ref.Name, want)
	}
	for _, part := range parts {
		of, err := t.domain(part.target, depth+1)
		if err != nil {
			return ref, err
		}
		ref.Of = append(ref.Of, of)
	}
	return ref, nil
}

func (t *translation) namedDomain(n *node, depth int) (graph.DomainRef, error) {
	// GrGen.NET gives an enum no name, only an id with this prefix.
	ref := graph.DomainRef{Name: strings.TrimPrefix(n.name(), "DM_enum_")}
	if known := t.domains[ref.Name]; known == n || known != nil && known.file != n.file {
		return ref, nil
	}
	t.domains[ref.Name] = n
	at := len(t.definition.Domains)
	def := graph.DomainDef{Name: ref.Name, Comments: n.texts("comments")}
	t.definition.Domains = append(t.definition.Domains, def)
	for _, value := range n.follow("containsValue") {
		def.Constants = append(def.Constants, value.target.attr("value").String())
	}
	parts := n.follow("hasComponent")
	for i, part := range parts {
		of, err := t.domain(part.target, depth+1)
		if err != nil {
			return ref, err
		}
		def.Components = append(def.Components, graph.ComponentDef{Name: componentName(part, i, len(parts)), Domain: of})
	}
	t.definition.Domains[at] = def
	return ref, nil
}

// componentName pads the numbers of unnamed components, so that their names sort as they stand.
func componentName(part *arc, i, count int) string {
	if name := part.attr("name").Text(); name != "" {
		return name
	}
	return fmt.Sprintf("c%0*d", len(strconv.Itoa(count)), i+1)
}
