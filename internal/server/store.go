package server

import (
	"mime"

	"github.com/tgdb/tgdb/internal/server/wire"
)

func (c *call) info() (any, error) { return c.graphs().Info(c.ctx) }

func (c *call) undo() (any, error) { return c.graphs().Undo(c.ctx) }

func (c *call) log() (any, error) {
	commits, err := c.db.Log(c.ctx)
	return wire.Log{Commits: commits}, err
}

func (c *call) backup() (any, error) {
	c.attach("backup.tgdb")
	return nil, c.db.WriteBackup(c.ctx, c.reply.output(binaryType))
}

const binaryType = "application/octet-stream"

// attach makes the answer a file to save, which a browser never shows as a page.
func (c *call) attach(name string) {
	c.reply.header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}
