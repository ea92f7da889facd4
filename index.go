package tgdb

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// AddIndex indexes an attribute, given as "Class.attribute", over the class
// and its subclasses. Queries use it for equality and ranges. An index that
// exists already is left as it is.
func (tx *Tx) AddIndex(ctx context.Context, graph, index string) error {
	return tx.changeGraph(graph, onGraph("index add "+index, graph), func(g *txn.Graph) error {
		class, attribute, err := resolveIndex(g.Schema(), index)
		if err != nil || slices.Contains(indexNames(g), class.Name+"."+attribute) {
			return err
		}
		return g.AddIndex(ctx, class, attribute)
	})
}

// DropIndex removes the index on "Class.attribute".
func (tx *Tx) DropIndex(graph, index string) error {
	return tx.changeGraph(graph, onGraph("index drop "+index, graph), func(g *txn.Graph) error {
		class, attribute, err := resolveIndex(g.Schema(), index)
		if err != nil {
			return err
		}
		return g.DropIndex(class, attribute)
	})
}

func indexNames(g *txn.Graph) []string {
	names := []string{}
	for _, index := range g.Indexes() {
		names = append(names, index.Class.Name+"."+index.Attribute)
	}
	return names
}

func resolveIndex(schema *graph.Schema, index string) (*graph.Class, string, error) {
	fail := func(format string, args ...any) *source.Error {
		return &source.Error{Message: fmt.Sprintf(format, args...)}
	}
	dot := strings.LastIndexByte(index, '.')
	if dot < 0 {
		return nil, "", fail("%q is not of the form Class.attribute", index)
	}
	name, attribute := index[:dot], index[dot+1:]
	switch classes := schema.ClassesNamed(name); {
	case len(classes) == 0:
		return nil, "", fail("there is no class %s", name).Suggest(name, schema.ClassNames())
	case len(classes) > 1:
		return nil, "", fail("%s may mean %s or %s", name, classes[0].Name, classes[1].Name)
	case classes[0].Attribute(attribute) == nil:
		return nil, "", fail("%s has no attribute %s", name, attribute).Suggest(attribute, classes[0].AttributeNames())
	default:
		return classes[0], attribute, nil
	}
}
