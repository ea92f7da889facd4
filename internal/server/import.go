package server

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"mime"
	"mime/multipart"
	"os"
	"path"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/server/wire"
)

// maxUploads is how many files one import may send.
const maxUploads = 1000

// importFiles receives the files first, so that a slow client keeps no other writer waiting.
func (c *call) importFiles() (any, error) {
	replace, errReplace := c.flag("replace")
	strict, errStrict := c.flag("strict")
	if err := cmp.Or(errReplace, errStrict); err != nil {
		return nil, err
	}
	files, err := newUploads()
	if err != nil {
		return nil, refuse(wire.Internal, "%v", err)
	}
	defer files.remove()
	if err := c.receive(files); err != nil {
		return nil, err
	}
	return c.graphs().Import(c.ctx, &tgdb.ImportOptions{
		Graph: c.params.Get("graph"), EdgeClasses: c.params["edge_class"], Replace: replace, Strict: strict,
		FS: files.root.FS(), Schemas: files.names[wire.PartSchema], MaxBytes: c.config.Import,
	}, files.names[wire.PartFile]...)
}

func (c *call) receive(files *uploads) error {
	data := c.body(c.config.Import, "--max-import")
	kind, params, _ := mime.ParseMediaType(c.request.Header.Get("Content-Type"))
	if kind != "multipart/form-data" {
		return files.add(wire.PartFile, cmp.Or(c.params.Get("name"), "upload"), data)
	}
	parts := multipart.NewReader(data, params["boundary"])
	for range maxUploads + 1 {
		part, err := parts.NextPart()
		if err == io.EOF { // a wrapped one is an early end
			if len(files.names[wire.PartFile]) == 0 {
				return refuse(wire.BadRequest, "the request has no part named %q", wire.PartFile)
			}
			// The server notices that the client leaves only once the body is read to its end.
			_, err := io.Copy(io.Discard, data)
			return err
		}
		if err != nil {
			return malformed(err)
		}
		// Part.FileName drops the folders, by which the files refer to each other.
		_, disposition, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition"))
		if err := files.add(part.FormName(), cmp.Or(disposition["filename"], part.FormName()), part); err != nil {
			return err
		}
	}
	return refuse(wire.TooLarge, "the import has more than the limit of %d files", maxUploads)
}

// malformed explains an error from reading the parts, unless the body has.
func malformed(err error) error {
	if refusal, ok := errors.AsType[*refusalError](err); ok {
		return refusal
	}
	if wire.CodeOf(err) != wire.Invalid {
		return err
	}
	return refuse(wire.BadRequest, "the request's parts are malformed: %v", err)
}

// uploads are the files of one import, in a folder that the import cannot leave.
type uploads struct {
	root  *os.Root
	names map[string][]string // by the part's name
}

func newUploads() (*uploads, error) {
	folder, err := os.MkdirTemp("", "tgdb-import-")
	if err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, errors.Join(err, os.Remove(folder))
	}
	return &uploads{root, map[string][]string{}}, nil
}

func (u *uploads) remove() {
	_ = u.root.Close()
	_ = os.RemoveAll(u.root.Name())
}

func (u *uploads) add(part, name string, content io.Reader) error {
	if part != wire.PartFile && part != wire.PartSchema && part != wire.PartBeside {
		return refuse(wire.BadRequest, "the request has a part named %.100q", part).
			hinting("parts are named %s, %s or %s", wire.PartFile, wire.PartSchema, wire.PartBeside)
	}
	if !fs.ValidPath(name) || name == "." {
		return refuse(wire.BadRequest, `the file name %.200q must be a relative path without "." or ".."`, name)
	}
	file, err := u.create(name)
	if err != nil {
		return refuse(wire.BadRequest, "the file name %.200q cannot be used: %v", name, errors.Unwrap(err))
	}
	u.names[part] = append(u.names[part], name)
	_, err = io.Copy(file, content)
	if err := cmp.Or(err, file.Close()); err != nil {
		return malformed(err)
	}
	return nil
}

func (u *uploads) create(name string) (*os.File, error) {
	if err := u.root.MkdirAll(path.Dir(name), 0o700); err != nil {
		return nil, err
	}
	return u.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
}
