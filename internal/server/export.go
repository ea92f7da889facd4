package server

import (
	"archive/zip"
	"cmp"
	"net/http"
	"os"
	"path/filepath"
	"strconv"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/server/wire"
)

// warningHeader carries an export's warnings in a plain answer. It is a
// trailer if the body has begun before they are known.
const warningHeader = "Tgdb-Warning"

func (c *call) export() (any, error) {
	options := &tgdb.ExportOptions{Graph: c.params.Get("graph"), Format: c.params.Get("format"), Warn: c.warn}
	if c.params.Has("file") {
		return nil, c.exportArchive(c.params.Get("file"), options)
	}
	c.attach(cmp.Or(options.Graph, tgdb.DefaultGraph) + "." + options.Format)
	return nil, c.graphs().Export(c.ctx, c.reply.output(binaryType), options)
}

func (c *call) warn(message string) {
	if c.reply.events {
		_ = c.reply.send(wire.Event{Warning: message})
		return
	}
	name := warningHeader
	if c.reply.started {
		name = http.TrailerPrefix + name
	}
	c.reply.header()[name] = append(c.reply.header()[name], strconv.QuoteToASCII(message))
}

// exportArchive answers with the files that an export to name writes, such as
// XMI and its .ecore, in one zip file.
func (c *call) exportArchive(name string, options *tgdb.ExportOptions) error {
	if !filepath.IsLocal(name) || name != filepath.Base(name) || name == "." {
		return refuse(wire.BadRequest, "the file %.200q must be a name without a folder", name)
	}
	folder, err := os.MkdirTemp("", "tgdb-export-")
	if err != nil {
		return refuse(wire.Internal, "%v", err)
	}
	defer func() { _ = os.RemoveAll(folder) }()
	if err := c.graphs().ExportFile(c.ctx, filepath.Join(folder, name), options); err != nil {
		return err
	}
	c.attach(name + ".zip")
	archive := zip.NewWriter(c.reply.output("application/zip"))
	if err := archive.AddFS(os.DirFS(folder)); err != nil {
		return err
	}
	return archive.Close()
}
