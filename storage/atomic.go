package storage

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/tgdb/tgdb/storage/internal/disk"
)

// WriteAtomically makes a file of what write writes. The file appears whole and
// durably, or else what was at path stays. It keeps the permissions of a file
// that it replaces and follows symbolic links. It refuses to replace a file
// that is write-protected, or a store that is open. A device, a pipe or a name
// such as /dev/stdout is written to directly. The writer is buffered.
func WriteAtomically(path string, write func(io.Writer) error) error {
	return writeAtomically(context.Background(), path, 0o666, write)
}

func writeAtomically(ctx context.Context, path string, mode fs.FileMode, write func(io.Writer) error) error {
	if isStream(path) {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return withPath(path, err)
		}
		return errors.Join(writeBuffered(file, path, write), file.Close())
	}
	target, err := disk.Resolve(path)
	if err != nil {
		return withPath(path, err)
	}
	// A process that has the old file open as a store would commit into the void.
	switch old, err := disk.OpenLocked(ctx, target, os.O_RDWR, lockDeadline(0)); {
	case err == nil:
		defer old.Close()
		disk.Sweep(old, target)
	case !errors.Is(err, fs.ErrNotExist):
		return withPath(path, err)
	}
	draft, err := disk.NewDraft(ctx, target, mode, lockDeadline(0))
	if err != nil {
		return withPath(path, err)
	}
	defer draft.Close()
	defer draft.Discard()
	if err := writeBuffered(io.NewOffsetWriter(draft, 0), path, write); err != nil {
		return err
	}
	return withPath(path, draft.Replace())
}

// isStream reports whether path is no place to rename a file to. Standard
// output may well be a regular file, but the shell has that one open.
func isStream(path string) bool {
	for _, prefix := range []string{"/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/"} {
		if strings.HasPrefix(path, prefix) {
			return true
		}
	}
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}

func writeBuffered(file io.Writer, path string, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(namedWriter{file, path}, 64<<10)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// A namedWriter puts the caller's name for a file in its errors.
type namedWriter struct {
	file io.Writer
	path string
}

func (w namedWriter) Write(data []byte) (int, error) {
	n, err := w.file.Write(data)
	if err != nil {
		err = withPath(w.path, fmt.Errorf("cannot write: %w", bareCause(err)))
	}
	return n, err
}
