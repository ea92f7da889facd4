package builtin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/paths"
	"github.com/tgdb/tgdb/greql/internal/view"
)

// code computes a function for arguments that fit its form.
type code func(c call) (graph.Value, error)

// A form is one overload. Its signature is the text after the function's name, such as
// "{T}(v: Vertex [, p: Path]): Integer": optional classes, the parameters with their kinds, of
// which the last may be optional, and the kind of the result.
type form struct {
	signature string
	code      code

	params   []kinds
	required int
	typed    bool
	variadic bool // it takes any further arguments
}

// of returns a single form.
func of(signature string, code code) []form { return []form{{signature: signature, code: code}} }

// oneOf joins forms. A call takes the first that fits.
func oneOf(forms ...[]form) []form { return slices.Concat(forms...) }

// kinds is a set of graph.Kind, with further members for the kinds of object.
type kinds uint32

const (
	kindSystem kinds = 1 << (graph.KindPath + 1 + iota)
	kindSubgraph
	kindDescription
)

func kindOf(v graph.Value) kinds {
	if v.Kind() != graph.KindObject {
		return 1 << v.Kind()
	}
	switch v.Object().(type) {
	case *paths.PathSystem:
		return kindSystem
	case *view.Subgraph:
		return kindSubgraph
	}
	if _, ok := paths.DescriptionOf(v); ok {
		return kindDescription
	}
	return 1 << graph.KindObject
}

func kindsNamed(name string) kinds {
	switch name {
	case "Any":
		return ^kinds(0)
	case "Number":
		return 1<<graph.KindInteger | 1<<graph.KindLong | 1<<graph.KindDouble
	case "Element":
		return 1<<graph.KindVertex | 1<<graph.KindEdge | 1<<graph.KindGraph
	case "Collection":
		return 1<<graph.KindList | 1<<graph.KindSet | 1<<graph.KindTuple | 1<<graph.KindTable
	case "PathSystem":
		return kindSystem
	case "Subgraph":
		return kindSubgraph
	case "PathDescription":
		return kindDescription
	}
	for kind := graph.KindBoolean; kind <= graph.KindPath; kind++ {
		if kind.String() == name {
			return 1 << kind
		}
	}
	panic(fmt.Sprintf("builtin: a signature names the unknown kind %q", name))
}

func (o *form) parse() {
	before, rest, _ := strings.Cut(o.signature, "(")
	list, _, _ := strings.Cut(rest, ")")
	o.typed = before != ""
	for param := range strings.SplitSeq(list, ",") {
		var allowed kinds
		_, names, ok := strings.Cut(param, ":")
		if !ok {
			continue
		}
		for name := range strings.SplitSeq(strings.Trim(names, " []"), "|") {
			allowed |= kindsNamed(name)
		}
		o.params = append(o.params, allowed)
	}
	o.required = len(o.params) - strings.Count(list, "[")
}

// parseForms fills in what follows from the signatures. It waits for a function's
// first use, so that a process pays only for the functions that it calls.
func (f *Func) parseForms() {
	for i := range f.forms {
		o := &f.forms[i]
		o.parse()
		f.Signatures = append(f.Signatures, f.Name+o.signature)
		if i == 0 || o.required < f.MinArgs {
			f.MinArgs = o.required
		}
		f.MaxArgs = max(f.MaxArgs, len(o.params))
		if o.typed {
			f.Types = OptionalTypes
		}
	}
}

func (o *form) fits(classes *graph.ClassSet, args []graph.Value) bool {
	if len(args) < o.required || len(args) > len(o.params) && !o.variadic || classes != nil && !o.typed {
		return false
	}
	for i := range min(len(args), len(o.params)) {
		if o.params[i]&kindOf(args[i]) == 0 {
			return false
		}
	}
	return true
}

// Call applies the function. Classes are those written in braces, or nil, and are of the schema
// of c's view. It neither keeps nor changes args.
func (f *Func) Call(c *Context, classes *graph.ClassSet, args []graph.Value) (graph.Value, error) {
	if !f.Lenient {
		for i := range args {
			if !args[i].IsDefined() {
				return undefined, nil
			}
		}
	}
	for i := range f.forms {
		if o := &f.forms[i]; o.fits(classes, args) {
			return o.code(call{c, classes, args})
		}
	}
	return undefined, f.mismatch(args)
}

func (f *Func) mismatch(args []graph.Value) error {
	names := make([]string, len(args))
	for i, arg := range args {
		names[i] = arg.KindName()
	}
	return &Error{
		Message: fmt.Sprintf("%s cannot take (%s)", f.Name, strings.Join(names, ", ")),
		Hint:    "write " + strings.Join(f.Signatures, " or "),
	}
}
