package load

import (
	"fmt"
	"io"
	"sync/atomic"

	"github.com/tgdb/tgdb/import/internal/xmlscan"
	"github.com/tgdb/tgdb/source"
)

// File is an input that can be read any number of times. Readers therefore
// keep only offsets, and a line is looked for only when there is a fault in it.
type File struct {
	Name string

	job      *Job
	key      string // the same for all paths to one file; empty for a stream
	size     int64  // as stored
	open     func() (io.ReadCloser, error)
	remove   func() // drops the copy of a stream
	furthest atomic.Int64
	locator  *locator
}

// Size returns the number of bytes as stored, perhaps packed.
func (f *File) Size() int64 { return f.size }

// Poll is that of the file's job.
func (f *File) Poll() error { return f.job.Poll() }

// Text returns the content unpacked and, where the file says what its encoding
// is, as UTF-8. Offsets count the bytes of this stream.
func (f *File) Text() (io.ReadCloser, error) {
	stored, err := f.open()
	if err != nil {
		return nil, f.Errorf(-1, "%w", withoutPath(err))
	}
	text, marked, err := source.NewReader(&progressReader{Reader: stored, file: f})
	if err == nil && !marked {
		text, err = xmlscan.Decode(text)
	}
	if err != nil {
		_ = stored.Close()
		return nil, f.Errorf(-1, "%w", err)
	}
	return &guardedReader{text: text, Closer: stored, job: f.job}, nil
}

// XML returns a scanner, which must be closed.
func (f *File) XML() (*xmlscan.Scanner, error) {
	text, err := f.Text()
	if err != nil {
		return nil, err
	}
	return xmlscan.New(text, f), nil
}

func (f *File) release() {
	f.locator.close()
	if f.remove != nil {
		f.remove()
	}
}

// progressReader notes how far any reader of a file has come.
type progressReader struct {
	io.Reader
	file *File
	read int64
}

func (r *progressReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if r.read += int64(n); r.read > r.file.furthest.Load() {
		r.file.furthest.Store(r.read)
	}
	return n, err
}

// guardedReader stops when the context ends or the text grows past its limit.
type guardedReader struct {
	io.Closer
	text io.Reader
	job  *Job
	read int64
}

func (r *guardedReader) Read(p []byte) (int, error) {
	if err := r.job.Context.Err(); err != nil {
		return 0, err
	}
	n, err := r.text.Read(p)
	r.read += int64(n)
	if limit := r.job.settings.MaxBytes; limit > 0 && r.read > limit {
		return 0, tooLarge(limit)
	}
	return n, err
}

func tooLarge(limit int64) error {
	return fmt.Errorf("the content is larger than the limit of %d bytes", limit)
}
