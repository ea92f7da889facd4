package importer

import (
	"bytes"
	"errors"
	"io"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/gxl"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/import/tg"
	"github.com/tgdb/tgdb/import/xmi"
)

// format is a kind of file. To add one, give it an entry here and a case in recognise.
type format struct {
	name string
	// schema reads job.Schemas.
	schema func(job *load.Job) (*graph.Schema, error)
	// read reads job.Inputs, against the given schema if that is not nil.
	read func(job *load.Job, replacement *graph.Schema) error
}

var (
	tgFormat  = &format{"TG", tg.Schema, tg.Read}
	gxlFormat = &format{"GXL", gxl.Schema, gxl.Read}
	xmiFormat = &format{"XMI", xmi.Schema, xmi.Read}
)

// load reads the job's inputs, which are of this format.
func (f *format) load(job *load.Job) error {
	schemaFormat, err := commonFormat(job.Schemas)
	switch {
	case err != nil:
		return err
	case f == xmiFormat && schemaFormat != nil && schemaFormat != xmiFormat:
		return job.Schemas[0].Errorf(-1, "the schema of an XMI file must be an .ecore, and this is %s", schemaFormat.name)
	case len(job.EdgeClasses) > 0 && f != xmiFormat && schemaFormat != xmiFormat:
		return errors.New("--edge-class applies only to XMI files and to a schema from an .ecore")
	case f == xmiFormat || schemaFormat == nil:
		return f.read(job, nil)
	}
	schema, err := schemaFormat.schema(job)
	if err != nil {
		return err
	}
	return f.read(job, schema)
}

// commonFormat returns the format that all files have, or nil if there are none.
func commonFormat(files []*load.File) (*format, error) {
	var common *format
	for _, file := range files {
		found, err := recognise(file)
		if err != nil {
			return nil, err
		}
		if common != nil && found != common {
			fault := file.Errorf(-1, "this is %s, but %s is %s, and they must be of one format", found.name, files[0].Name, common.name)
			fault.Hint = "give a file that holds only the schema with --schema"
			return nil, fault
		}
		common = found
	}
	return common, nil
}

// recognise tells a file's format by how it starts.
func recognise(file *load.File) (*format, error) {
	text, err := file.Text()
	if err != nil {
		return nil, err
	}
	defer text.Close()
	head, err := io.ReadAll(io.LimitReader(text, 4096))
	if err != nil {
		return nil, file.Errorf(-1, "%w", err)
	}
	start := bytes.TrimLeft(head, " \t\r\n")
	starts := func(prefix string) bool { return bytes.HasPrefix(start, []byte(prefix)) }
	switch {
	case starts("<"):
		return recogniseXML(file)
	case starts("TGraph"), starts("//"):
		return tgFormat, nil
	case len(start) == 0:
		return nil, file.Errorf(-1, "the file is empty")
	case starts("PK\x03\x04"), starts("BZh"), starts("\xfd7zXZ"), starts("\x28\xb5\x2f\xfd"), starts("\x1f\x8b"):
		return nil, file.Errorf(-1, "this is an archive; unpack it first (only a single layer of gzip is read)")
	case bytes.IndexByte(start, 0) >= 0:
		return nil, file.Errorf(-1, "this is a binary file, not XMI, GXL or TG")
	}
	return nil, file.Errorf(int64(len(head)-len(start)), `this is not XMI, GXL or TG: it starts neither with "<" nor with "TGraph"`)
}

func recogniseXML(file *load.File) (*format, error) {
	scanner, err := file.XML()
	if err != nil {
		return nil, err
	}
	defer scanner.Close()
	root, err := scanner.Next()
	switch {
	case err != nil:
		return nil, err
	case root.Name.Local == "gxl":
		return gxlFormat, nil
	case root.Name.Local == "graphml":
		return nil, file.Errorf(root.Offset, "GraphML can be exported, but not imported; use XMI, GXL or TG")
	}
	return xmiFormat, nil
}
