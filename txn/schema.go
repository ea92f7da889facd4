package txn

import (
	"context"
	"errors"
	"fmt"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/index"
	"github.com/tgdb/tgdb/txn/internal/record"
)

// SetSchema replaces the graph's schema by one that Extends it. No element is rewritten: a new
// attribute reads as its default. Writes go on accepting the classes of the old schema.
func (g *Graph) SetSchema(schema *graph.Schema) error {
	if err := errors.Join(g.edit(), checkSchema(schema)); err != nil || schema == g.schema {
		return err
	}
	if err := schema.Extends(g.schema); err != nil {
		return err
	}
	old := g.indexes
	g.schema, g.modified = schema, true
	g.writeSchema(schema)
	g.invalidate()
	g.resolveIndexes()
	for i, x := range g.indexes {
		if gained := x.Class.Family().Without(old[i].Class.Family()); g.Count(gained) > 0 {
			g.sorted.Clear(x.list)
			if err := x.fill(context.Background()); err != nil {
				return err
			}
		}
	}
	return nil
}

func checkSchema(schema *graph.Schema) error {
	if schema == nil {
		return errors.New("no schema was given")
	}
	if schema.ClassByID(index.MaxClassID+1) != nil {
		return fmt.Errorf("the schema is past the limit of %d classes", index.MaxClassID)
	}
	return nil
}

func (g *Graph) writeSchema(schema *graph.Schema) {
	stored := record.EncodeSchema(schema)
	g.tx.schemas.remember(stored, schema)
	g.tx.writer.Put(g.key(tableRoot, recordSchema), stored)
}
