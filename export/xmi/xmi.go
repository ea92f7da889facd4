// Package xmi writes a graph as an XMI model that EMF loads.
//
// A graph that came from XMI is written against the metamodel that it was imported with. What that
// metamodel lacks of the schema, for any other graph all of it, is described in an .ecore beside the
// model. A first pass finds each object's place and name, and a second writes the tree.
package xmi

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/tgdb/tgdb/export/internal/emit"
	"github.com/tgdb/tgdb/import/ecore"
)

// Write writes the job's graph.
func Write(job *emit.Job) error {
	meta, suffix := &ecore.Metamodel{Style: ecore.Style{IDs: true}}, ".ecore"
	if stored := job.Graph.Metadata(ecore.MetadataKey); stored != nil {
		var err error
		if meta, err = ecore.Decode(stored); err != nil {
			return err
		}
		suffix = ecore.ExtendedSuffix
	}
	added, err := describe(job, meta)
	if err != nil {
		return err
	}
	switch {
	case added && meta.Inferred:
		job.Warn("the schema was inferred and has grown since, so no metamodel describes this file")
	case added:
		name := ecoreName(job.Name, suffix)
		job.Beside(name, ecoreFile(meta, job.Graph.Schema()))
		if meta.Style.SchemaLocation = ""; job.Name != "" {
			meta.Style.SchemaLocation = schemaLocation(meta, name)
		}
	}
	m, err := newModel(job, meta)
	if err != nil {
		return err
	}
	tree, err := arrange(m)
	if err != nil {
		return err
	}
	return newWriter(tree).write()
}

func ecoreName(model, suffix string) string {
	stem := cmp.Or(strings.TrimSuffix(model, filepath.Ext(model)), "model")
	if strings.EqualFold(stem+suffix, model) {
		stem = model
	}
	return stem + suffix
}
