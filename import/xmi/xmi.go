// Package xmi reads XMI models against their Ecore metamodel, or against one that it infers.
//
// One pass over the files makes a vertex or an edge of each object, and puts the text of each
// reference aside. When all objects are known the references are resolved, the two ends of each
// pair of opposites are joined, and the links become edges. docs/xmi.md describes the mapping.
package xmi

import (
	"cmp"
	"errors"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/import/xmi/internal/catalog"
	"github.com/tgdb/tgdb/import/xmi/internal/infer"
	"github.com/tgdb/tgdb/import/xmi/internal/mapping"
	"github.com/tgdb/tgdb/import/xmi/internal/warn"
)

// Schema maps the job's .ecore files to a schema.
func Schema(job *load.Job) (*graph.Schema, error) {
	files, err := catalog.New(job)
	if err != nil {
		return nil, err
	}
	var warnings warn.Log
	source, err := files.Metamodel(&warnings)
	if err != nil {
		return nil, err
	}
	schema, err := mapping.Schema(source, job.EdgeClasses, &warnings)
	if err != nil {
		return nil, err
	}
	return schema, cmp.Or(files.Warnings.Report(job), warnings.Report(job))
}

// Read builds the graph of the job's inputs. It takes no schema but from an .ecore.
func Read(job *load.Job, _ *graph.Schema) error {
	finder, err := findPackages(job)
	if err != nil {
		return err
	}
	if !finder.found && len(job.Schemas) == 0 {
		return readInferred(job, finder)
	}
	// Anywhere in a file a namespace may bring a further .ecore, or a derived containment may hold
	// objects. Then the schema is another, and reading starts again.
	for {
		var warnings warn.Log
		source, err := finder.Metamodel(&warnings)
		if err != nil {
			return err
		}
		err = readModel(job, source, &warnings)
		if err == nil {
			return cmp.Or(finder.Warnings.Report(job), warnings.Report(job))
		}
		if missing, ok := errors.AsType[*missingPackageError](err); ok {
			err = finder.supply(missing)
		} else if derived, ok := errors.AsType[*derivedPartError](err); ok {
			finder.Store(derived.feature)
			err = nil
		}
		if err != nil {
			return err
		}
	}
}

// readInferred reads files that have no metamodel. An attribute that looked like a reference may
// turn out to be none, and then reading starts again.
func readInferred(job *load.Job, finder *packageFinder) error {
	survey, err := infer.Files(job)
	if err != nil {
		return err
	}
	for {
		var warnings warn.Log
		source, err := survey.Metamodel(&warnings, finder.NearbyURIs())
		if err != nil {
			return err
		}
		err = readModel(job, source, &warnings)
		if err == nil {
			return warnings.Report(job)
		}
		wrong, ok := errors.AsType[*wrongGuessError](err)
		if !ok {
			return err
		}
		survey.KeepAsText(wrong.features)
	}
}

func readModel(job *load.Job, source *mapping.Source, warnings *warn.Log) error {
	schema, err := mapping.Schema(source, job.EdgeClasses, warnings)
	if err != nil {
		return err
	}
	builder, err := job.Build(schema)
	if err != nil {
		return err
	}
	m := newModel(job, source, builder, warnings)
	for _, file := range job.Inputs {
		if err := m.read(file); err != nil {
			return err
		}
	}
	for _, step := range []func() error{m.addEdgeIDs, m.resolve, m.joinOpposites, m.addEdges, m.storeNotes} {
		if err := step(); err != nil {
			return err
		}
	}
	encoded, err := source.Encode()
	job.SetMetadata(ecore.MetadataKey, encoded)
	return err
}
