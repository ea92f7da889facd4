// Package tg reads JGraLab's TG files, versions 2 and 3. Use it through package importer.
package tg

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/txn"
)

// graphIDKey is the metadata in which the id from the Graph line waits for an export.
const graphIDKey = "tg.id"

// Schema reads the schema of the job's schema file.
func Schema(job *load.Job) (*graph.Schema, error) {
	if len(job.Schemas) > 1 {
		return nil, job.Schemas[1].Errorf(-1, "only one TG file can give the schema")
	}
	text, err := job.Schemas[0].Text()
	if err != nil {
		return nil, err
	}
	defer text.Close()
	d := readDeclarations(newParser(job, job.Schemas[0], text))
	schema := d.schema()
	return schema, d.err
}

// Read builds a graph of the job's inputs. Its schema is the replacement, or
// else that of the first file; other schemas are matched to it by name.
func Read(job *load.Job, replacement *graph.Schema) error {
	t := &target{job: job, schema: replacement}
	for _, file := range job.Inputs {
		if err := t.read(file); err != nil {
			return err
		}
	}
	return t.keepIDs()
}

// target is the graph that all files go into.
type target struct {
	job     *load.Job
	schema  *graph.Schema
	builder *txn.Builder
	ids     [2][]int32 // the files' ids of the vertices and of the edges, in graph order
	graphs  int        // how many files had a Graph line
}

func (t *target) read(file *load.File) error {
	text, err := file.Text()
	if err != nil {
		return err
	}
	defer text.Close()
	d := readDeclarations(newParser(t.job, file, text))
	own := d.schema()
	if !d.ok() {
		return d.err
	}
	if t.schema == nil {
		t.schema = own
	}
	if t.builder == nil {
		if t.builder, err = t.job.Build(t.schema); err != nil {
			return err
		}
	}
	if d.Accept("Graph") {
		t.graphs++
		readGraph(t, d, own)
	}
	return d.err
}

// keepIDs hands over the files' ids, unless they are the handles anyway.
func (t *target) keepIDs() error {
	if t.graphs > 1 && (hasDuplicates(t.ids[graph.VertexElement]) || hasDuplicates(t.ids[graph.EdgeElement])) {
		return t.job.Warn(t.job.Inputs[len(t.job.Inputs)-1], -1, "the files use the same ids, so all elements were numbered anew")
	}
	for kind, ids := range t.ids {
		if countsUp(ids) {
			continue
		}
		for i, id := range ids {
			if err := t.builder.SetID(graph.ElementKind(kind).Element(uint32(i+1)), int64(id)); err != nil {
				return err
			}
		}
	}
	return nil
}

func countsUp(ids []int32) bool {
	for i, id := range ids {
		if int(id) != i+1 {
			return false
		}
	}
	return true
}

func hasDuplicates(ids []int32) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(ids)))) < len(ids)
}
