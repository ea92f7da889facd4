// Package disk locks files, and makes new ones appear whole or not at all.
package disk

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"time"
)

// ErrLocked reports that the wait for a lock ran out.
var ErrLocked = errors.New("another process holds the store")

// ErrIrregular reports a directory, pipe or device where a file should be.
var ErrIrregular = errors.New("not a regular file")

const longestPause = 16 * time.Millisecond

// OpenLocked opens a file and locks it: alone with os.O_RDWR, shared with
// os.O_RDONLY. It waits until the deadline. If the file is replaced meanwhile,
// it opens the new one.
func OpenLocked(ctx context.Context, path string, flag int, deadline time.Time) (*os.File, error) {
	for {
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return nil, ErrIrregular // opening a pipe would block
		}
		file, err := openFile(path, flag, 0)
		if err != nil {
			return nil, err
		}
		if err = lock(ctx, file, flag != os.O_RDONLY, deadline); err == nil && IsAt(file, path) {
			return file, nil
		}
		_ = file.Close()
		if err != nil {
			return nil, err
		}
	}
}

func lock(ctx context.Context, file *os.File, exclusive bool, deadline time.Time) error {
	for pause := time.Millisecond; ; pause = min(2*pause, longestPause) {
		if locked, err := tryLock(file, exclusive); locked {
			return nil
		} else if err != nil {
			return &fs.PathError{Op: "lock", Path: file.Name(), Err: err}
		}
		if !time.Now().Before(deadline) {
			return ErrLocked
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

// IsAt reports whether path names the open file.
func IsAt(file *os.File, path string) bool {
	opened, err := file.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(path)
	return err == nil && os.SameFile(opened, named)
}
