package load

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
)

// inMemory is the size up to which a stream is not copied to a temporary file.
const inMemory = 4 << 20

// Stream reads r to its end and returns it as a file.
func (j *Job) Stream(name string, r io.Reader) (*File, error) {
	return j.spool(name, func() (io.ReadCloser, error) { return io.NopCloser(r), nil })
}

func (j *Job) spool(name string, open func() (io.ReadCloser, error)) (*File, error) {
	f := &File{Name: name, job: j}
	j.files = append(j.files, f)

	// A read from a pipe cannot be interrupted, so another goroutine waits in it.
	r, w := io.Pipe()
	defer r.Close()
	go func() {
		stream, err := open()
		if err == nil {
			defer stream.Close()
			_, err = io.Copy(w, stream)
		}
		w.CloseWithError(err)
	}()
	defer context.AfterFunc(j.Context, func() { w.CloseWithError(j.Context.Err()) })()

	if err := f.copyFrom(&guardedReader{text: r, job: j}); err != nil {
		return nil, unreadable(name, err)
	}
	return f, nil
}

func (f *File) copyFrom(r io.Reader) error {
	var head bytes.Buffer
	var content io.ReaderAt
	f.open = func() (io.ReadCloser, error) { return io.NopCloser(io.NewSectionReader(content, 0, f.size)), nil }

	var err error
	if f.size, err = io.CopyN(&head, r, inMemory); errors.Is(err, io.EOF) {
		content = bytes.NewReader(head.Bytes())
		return nil
	} else if err != nil {
		return err
	}
	temporary, err := os.CreateTemp("", "tgdb-import-*")
	if err != nil {
		return fmt.Errorf("cannot keep a temporary copy in %s: %w", os.TempDir(), withoutPath(err))
	}
	// Where an open file can be removed, even a crash leaves nothing behind.
	removed := os.Remove(temporary.Name()) == nil
	f.remove = func() {
		if _ = temporary.Close(); !removed {
			_ = os.Remove(temporary.Name())
		}
	}
	content = temporary
	f.size, err = io.Copy(temporary, io.MultiReader(&head, r))
	return err
}
