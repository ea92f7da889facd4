package remote

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/server/wire"
)

// An upload is one file of an import.
type upload struct {
	part string // wire.PartFile, PartSchema or PartBeside
	path string // absolute; "" for standard input
	size int64
}

// Import sends the files, and the .ecore files in their folders, among which
// the server looks for metamodels as a local import does.
func (g *graphs) Import(ctx context.Context, opts *tgdb.ImportOptions, files ...string) (report *tgdb.ImportReport, err error) {
	o := orZero(opts)
	if o.FS != nil {
		return nil, errors.ErrUnsupported
	}
	uploads, err := listUploads(files, o)
	if err != nil {
		return nil, err
	}
	body, pipe := io.Pipe()
	defer body.Close()
	parts := multipart.NewWriter(pipe)
	go func() { pipe.CloseWithError(writeUploads(parts, uploads, o)) }()
	err = g.do(ctx, exchange{
		method: http.MethodPost, path: "import", body: body, contentType: parts.FormDataContentType(), commits: true, result: &report,
		params: url.Values{
			"graph": {o.Graph}, "edge_class": o.EdgeClasses,
			"replace": {strconv.FormatBool(o.Replace)}, "strict": {strconv.FormatBool(o.Strict)},
		},
	})
	return report, err
}

func listUploads(files []string, o tgdb.ImportOptions) ([]upload, error) {
	var uploads []upload
	for i, name := range slices.Concat(files, o.Schemas) {
		u := upload{part: wire.PartFile}
		if i >= len(files) {
			u.part = wire.PartSchema
		}
		if name != "-" || o.Stdin == nil {
			info, err := os.Stat(name)
			if err != nil {
				return nil, err
			}
			if info.IsDir() {
				return nil, &fs.PathError{Op: "read", Path: name, Err: errors.New("is a directory")}
			}
			if u.path, err = filepath.Abs(name); err != nil {
				return nil, err
			}
			u.size = info.Size()
		}
		uploads = append(uploads, u)
	}
	for _, u := range uploads {
		if u.path != "" {
			uploads = appendMetamodels(uploads, filepath.Dir(u.path))
		}
	}
	return uploads, nil
}

func appendMetamodels(uploads []upload, folder string) []upload {
	entries, _ := os.ReadDir(folder) // a folder that cannot be listed offers none
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if !strings.EqualFold(filepath.Ext(path), ".ecore") || slices.ContainsFunc(uploads, func(u upload) bool { return u.path == path }) {
			continue
		}
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			uploads = append(uploads, upload{wire.PartBeside, path, info.Size()})
		}
	}
	return uploads
}

// commonFolder returns the deepest folder that holds all the files. Named from
// there, their references to each other still hold.
func commonFolder(uploads []upload) string {
	folder := ""
	for _, u := range uploads {
		if u.path == "" {
			continue
		}
		if folder == "" {
			folder = filepath.Dir(u.path)
		}
		for folder != filepath.Dir(folder) && !strings.HasPrefix(u.path, folder+string(filepath.Separator)) {
			folder = filepath.Dir(folder)
		}
	}
	return folder
}

func writeUploads(parts *multipart.Writer, uploads []upload, o tgdb.ImportOptions) error {
	meter := &meter{report: o.Progress}
	for _, u := range uploads {
		meter.total += u.size
	}
	folder := commonFolder(uploads)
	for _, u := range uploads {
		if err := u.write(parts, folder, o.Stdin, meter); err != nil {
			return err
		}
	}
	return parts.Close()
}

func (u upload) write(parts *multipart.Writer, folder string, stdin io.Reader, meter *meter) error {
	name, content := "stdin", stdin
	if u.path != "" {
		file, err := os.Open(u.path)
		if err != nil {
			return err
		}
		defer file.Close()
		if name, err = filepath.Rel(folder, u.path); err != nil {
			return err
		}
		content = io.TeeReader(file, meter)
	}
	part, err := parts.CreateFormFile(u.part, filepath.ToSlash(name))
	if err == nil {
		_, err = io.Copy(part, content)
	}
	return err
}

// A meter reports how many bytes have been written to it.
type meter struct {
	done, total int64
	report      func(done, total int64)
}

func (m *meter) Write(data []byte) (int, error) {
	if m.done += int64(len(data)); m.report != nil {
		m.report(m.done, m.total)
	}
	return len(data), nil
}
