package ecore

import (
	"strings"

	"github.com/tgdb/tgdb/graph"
)

// Implied returns the value that one of Ecore's own attributes takes from another while it is not
// set itself, and undefined for every other attribute. get reads the object's attributes.
func (f *Feature) Implied(get func(name string) graph.Value) graph.Value {
	if f.Owner.Package.URI != EcoreURI {
		return graph.Value{}
	}
	switch f.Name {
	case "literal":
		return get("name")
	case "instanceTypeName":
		return get("instanceClassName")
	case "instanceClassName":
		name := get("instanceTypeName")
		if class, arguments, generic := strings.Cut(name.Text(), "<"); generic {
			return graph.String(class + arguments[strings.LastIndexByte(arguments, '>')+1:])
		}
		return name
	default:
		return graph.Value{}
	}
}
