package resolve

import (
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/syntax"
	"github.com/tgdb/tgdb/greql/internal/tree"
	"github.com/tgdb/tgdb/source"
)

func (r *resolver) checkImport(name *syntax.Ident) {
	schema := r.program.Schema
	if pkg, whole := strings.CutSuffix(name.Name, ".*"); whole {
		if known := schema.Packages(); !slices.Contains(known, pkg) {
			panic(r.errorf(name, "unknown package %s", pkg).Suggest(pkg, known))
		}
	} else if schema.Class(name.Name) == nil && schema.Domain(name.Name) == nil {
		panic(r.unknownClass(name, name.Name))
	}
}

func (r *resolver) unknownClass(at syntax.Expr, name string) *source.Error {
	schema := r.program.Schema
	known := schema.ClassNames()
	for _, c := range schema.Classes() {
		known = append(known, c.SimpleName())
	}
	err := r.errorf(at, "unknown class %s", name).Suggest(name, known)
	if same := schema.ClassesNamed(name[strings.LastIndexByte(name, '.')+1:]); err.Hint == "" && same != nil {
		return err.Suggest(same[0].Name, known)
	}
	return err
}

// findClass looks in the default package, then in the imports, then for a unique simple name.
// It returns nil if there is no such class.
func (r *resolver) findClass(t syntax.Type) *graph.Class {
	schema := r.program.Schema
	found := schema.ClassesNamed(t.Name)
	if len(found) < 2 {
		return append(found, nil)[0]
	}
	for _, imported := range r.imports {
		for _, c := range found {
			if imported == c.Name || imported == c.Package()+".*" {
				return c
			}
		}
	}
	names := make([]string, len(found))
	for i, c := range found {
		names[i] = c.Name
	}
	err := r.errorf(t, "several classes are called %s", t.Name)
	err.Hint = "write " + strings.Join(names, " or ")
	panic(err)
}

// classSet returns the union of the plain entries, or all classes if there are none, less the
// excluded entries.
func (r *resolver) classSet(types []syntax.Type) *graph.ClassSet {
	var accepted, excluded graph.ClassSet
	for _, t := range types {
		class := r.findClass(t)
		if class == nil {
			panic(r.unknownClass(t, t.Name))
		}
		set := class.Family()
		if t.Exact {
			set = graph.NewClassSet(class.ID)
		}
		if t.Excluded {
			excluded = excluded.Union(set)
		} else {
			accepted = accepted.Union(set)
		}
	}
	if accepted.IsEmpty() {
		accepted = r.all(graph.VertexElement).Union(r.all(graph.EdgeElement))
	}
	set := accepted.Without(excluded)
	return &set
}

func (r *resolver) all(kind graph.ElementKind) graph.ClassSet {
	return r.program.Schema.Root(kind).Family()
}

func (r *resolver) extent(e *syntax.Extent) *tree.Node {
	kind := graph.VertexElement
	if e.Edges {
		kind = graph.EdgeElement
	}
	classes := r.classSet(e.Types).Intersect(r.all(kind))
	return r.node(e, tree.Node{Op: tree.OpExtent, Kind: kind, Classes: &classes})
}

func extentName(kind graph.ElementKind) string {
	if kind == graph.EdgeElement {
		return "E"
	}
	return "V"
}
