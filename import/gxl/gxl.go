// Package gxl reads GXL files: a schema graph, then an instance graph. Use it
// through package importer.
package gxl

import (
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/internal/load"
)

// Schema reads the schema graphs of the job's schema files.
func Schema(job *load.Job) (*graph.Schema, error) {
	var all schemaGraphs
	for _, file := range job.Schemas {
		s, err := readSchemaGraph(file, false)
		if err != nil {
			return nil, err
		}
		if len(s.nodes) == 0 {
			return nil, file.Errorf(-1, "the file has no schema graph")
		}
		all = append(all, s)
	}
	return all.schema()
}

// Read builds one graph of all instance graphs in the job's inputs. Its schema
// is the replacement, else that of their schema graphs, else that of the local
// file that their type points to, else an inferred one.
func Read(job *load.Job, replacement *graph.Schema) error {
	own, err := readSchemaGraphs(job.Inputs, true)
	if err == nil && replacement == nil && len(own) == 0 {
		own, err = readSchemaGraphs(job.Inputs, false)
	}
	if err == nil && replacement == nil && len(own) == 0 {
		own, err = readLinkedSchema(job)
	}
	schema := replacement
	switch {
	case err != nil || schema != nil:
	case len(own) > 0:
		schema, err = own.schema()
	default:
		schema, err = infer(job)
	}
	if err != nil {
		return err
	}
	builder, err := job.Build(schema)
	if err != nil {
		return err
	}
	for _, file := range job.Inputs {
		if err := readInstances(file, builder, schema, own); err != nil {
			return err
		}
	}
	return nil
}

func readLinkedSchema(job *load.Job) (schemaGraphs, error) {
	link, err := schemaLink(job.Inputs[0])
	if path, _, _ := strings.Cut(link, "#"); path != "" {
		if file := job.Linked(job.Inputs[0], path); file != nil {
			return readSchemaGraphs([]*load.File{file}, false)
		}
	}
	return nil, err
}

// readSchemaGraphs returns the schema graphs of those files that have one.
func readSchemaGraphs(files []*load.File, onlyAtStart bool) (schemaGraphs, error) {
	var all schemaGraphs
	for _, file := range files {
		s, err := readSchemaGraph(file, onlyAtStart)
		if err != nil {
			return nil, err
		}
		if len(s.nodes) > 0 {
			all = append(all, s)
		}
	}
	return all, nil
}
