package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/tgdb/tgdb/storage/internal/disk"
)

// Backup checks the snapshot and writes it as a store of its own, history
// included, in the manner of [WriteAtomically]. So a damaged store never
// replaces a good copy. Nor does it replace a store that is open.
func (s *Snapshot) Backup(ctx context.Context, path string) error {
	if disk.IsAt(s.file.handle, path) {
		return fmt.Errorf("%s is the store itself; a backup needs another name", path)
	}
	mode := os.FileMode(0o666)
	if info, err := s.file.handle.Stat(); err == nil {
		mode = info.Mode().Perm() | 0o200 // a copy is as private as its original
	}
	return writeAtomically(ctx, path, mode, func(w io.Writer) error {
		_, err := s.copyTo(ctx, w)
		return err
	})
}

// WriteTo checks the snapshot and writes the bytes of its backup to w.
func (s *Snapshot) WriteTo(w io.Writer) (int64, error) { return s.copyTo(context.Background(), w) }

func (s *Snapshot) copyTo(ctx context.Context, w io.Writer) (int64, error) {
	return reading(s, func(st *state) (int64, error) {
		if st.commits == 0 {
			return 0, errors.New("there is nothing to back up: the store has no commit yet")
		}
		if err := st.verify(ctx); err != nil {
			return 0, err
		}
		image, err := st.pages.Image()
		if err != nil {
			return 0, err
		}
		written, err := io.Copy(w, interruptible{ctx, image})
		if err == nil && written != st.pages.Length() {
			err = fmt.Errorf("%w: the file was cut short while it was copied", ErrDamaged)
		}
		return written, err
	})
}

type interruptible struct {
	ctx    context.Context
	reader io.Reader
}

func (r interruptible) Read(buffer []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.reader.Read(buffer)
}
