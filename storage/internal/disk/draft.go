package disk

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// A Draft is a hidden, locked file that will take the name of its target.
// A target has only one name for its draft, so what a killed process left is
// found again, and the lock tells it from a draft that is being written.
type Draft struct {
	*os.File
	path, target string
	published    bool
}

const (
	longestDraftStem = 200 // file systems allow names of 255 bytes
	mostLinks        = 40
)

func draftPath(target string) string {
	dir, name := filepath.Split(target)
	if len(name) > longestDraftStem {
		name = fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(name)))
	}
	return dir + "." + name + ".tgdb-draft"
}

// Resolve follows symbolic links to the name that a new file must take, which
// need not exist. The result does not depend on the working directory.
func Resolve(path string) (string, error) {
	for range mostLinks {
		dir, name := filepath.Split(path)
		link, err := os.Readlink(path)
		if err != nil {
			if dir, err = filepath.EvalSymlinks(dir + "."); err != nil {
				return "", err
			}
			return absolute(filepath.Join(dir, name))
		}
		if path = link; !filepath.IsAbs(link) {
			path = dir + link
		}
	}
	return "", errors.New("too many levels of symbolic links")
}

// absolute is filepath.Abs, but right about ".." in a working directory that
// was reached through a link.
func absolute(path string) (string, error) {
	if !filepath.IsLocal(path) && !filepath.IsAbs(path) {
		if dir, err := os.Getwd(); err == nil {
			if dir, err = filepath.EvalSymlinks(dir); err == nil {
				return filepath.Join(dir, path), nil
			}
		}
	}
	return filepath.Abs(path)
}

// NewDraft starts an empty draft for a resolved target, with the permissions
// of the file that is there, or else mode. It waits for another process's
// draft until the deadline.
func NewDraft(ctx context.Context, target string, mode fs.FileMode, deadline time.Time) (*Draft, error) {
	d := &Draft{path: draftPath(target), target: target}
	old, err := os.Stat(target)
	if err == nil {
		mode = 0o600 // until it has the old file's owner
	}
	for d.File == nil {
		if err := d.create(ctx, mode, deadline); err != nil {
			return nil, err
		}
	}
	if old != nil {
		// Some file systems have neither owners nor modes.
		copyOwner(d.File, old)
		_ = d.Chmod(old.Mode().Perm())
	}
	return d, nil
}

// create sets d.File, or leaves it nil if it is worth trying again.
func (d *Draft) create(ctx context.Context, mode fs.FileMode, deadline time.Time) error {
	file, err := openFile(d.path, os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	if errors.Is(err, fs.ErrExist) {
		return removeAbandoned(ctx, d.path, deadline)
	} else if errors.Is(err, fs.ErrPermission) { // the target itself may well be writable
		return fmt.Errorf("cannot create a file in its folder: %w", fs.ErrPermission)
	} else if err != nil {
		return err
	}
	if err = lock(ctx, file, true, deadline); err == nil && IsAt(file, d.path) {
		d.File = file
		return nil
	}
	_ = file.Close()
	return err
}

func removeAbandoned(ctx context.Context, path string, deadline time.Time) error {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is in the way", path)
	}
	file, err := OpenLocked(ctx, path, os.O_RDWR, deadline)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	return errors.Join(os.Remove(path), file.Close())
}

// Sweep removes the draft that a killed process left for target, if it can.
// The caller holds target open and locked.
func Sweep(held *os.File, target string) {
	path := draftPath(target)
	if _, err := os.Lstat(path); err != nil {
		return
	}
	if IsAt(held, path) { // killed between the two steps of Publish
		_ = os.Remove(path)
		return
	}
	_ = removeAbandoned(context.Background(), path, time.Time{})
}

// Replace durably gives the draft its target's name. It stays open and locked.
func (d *Draft) Replace() error { return d.finish(rename) }

// Publish is Replace, but fails with fs.ErrExist if the target exists, and
// leaves no file at the target if it fails otherwise.
func (d *Draft) Publish() error {
	err := d.finish(renameIfAbsent)
	if err != nil && d.published {
		_ = os.Remove(d.target)
	}
	return err
}

func (d *Draft) finish(move func(from, to string) error) error {
	if err := d.Sync(); err != nil {
		return err
	}
	if err := move(d.path, d.target); err != nil {
		return err
	}
	d.published = true
	return syncDirectory(filepath.Dir(d.target))
}

func renameIfAbsent(from, to string) error {
	if err := os.Link(from, to); err == nil {
		_ = os.Remove(from) // or else Sweep will
		return nil
	}
	// There may be no hard links here. The draft's lock keeps out our own kind.
	if _, err := os.Lstat(to); err == nil {
		return &fs.PathError{Op: "create", Path: to, Err: fs.ErrExist}
	}
	return rename(from, to)
}

// Discard removes the draft unless it has taken its target's name. Call it
// before the file is closed, while the lock still makes the name ours.
func (d *Draft) Discard() {
	if !d.published {
		_ = os.Remove(d.path)
	}
}
