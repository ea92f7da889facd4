package storage

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/tgdb/tgdb/storage/internal/disk"
	"github.com/tgdb/tgdb/storage/internal/pages"
)

// Errors to test for with errors.Is.
var (
	// ErrDamaged means that the file failed a check.
	ErrDamaged = pages.ErrDamaged
	// ErrNotAStore means that the file is something else.
	ErrNotAStore = pages.ErrForeign
	// ErrNewerFormat means that a later version of tgdb wrote the file.
	ErrNewerFormat = errors.New("the store has a newer format")
	// ErrLocked means that another process held the file for too long.
	ErrLocked = disk.ErrLocked
	// ErrReadOnly refuses a change to a file that was opened for reading.
	ErrReadOnly = errors.New("the store is open for reading only")
	// ErrNothingToUndo means that no commit is left to take back.
	ErrNothingToUndo = errors.New("there is nothing to undo")

	errClosed   = errors.New("the store is closed")
	errReleased = errors.New("the snapshot has been released")
	errFinished = errors.New("the transaction has ended")
)

// withPath names the file as the caller did, unless there is no error or the
// caller has asked to stop.
func withPath(path string, err error) error {
	if err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return fmt.Errorf("%s: %w", path, bareCause(err))
}

// bareCause strips from the error of a system call its file's name, which is
// a resolved one or a draft's.
func bareCause(err error) error {
	switch direct := err.(type) { //nolint:errorlint // what wraps one adds words that must stay
	case *fs.PathError:
		return direct.Err
	case *os.LinkError:
		return direct.Err
	}
	// bbolt flattens these two to text.
	if text := err.Error(); strings.HasPrefix(text, "file resize error: ") || strings.HasPrefix(text, "file sync error: ") {
		return errors.New(text[strings.LastIndex(text, ": ")+len(": "):])
	}
	return err
}

// unchanged reports a write that has left the old state.
func unchanged(cause error) error { return fmt.Errorf("cannot write: %w; nothing was changed", cause) }
