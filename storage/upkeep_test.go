package storage

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/tgdb/tgdb/internal/diskfault"
)

func TestCompactReturnsFreeSpaceAndKeepsHistoryUnlessTold(t *testing.T) {
	f := create(t)
	commit(t, f, func(w *Writer) { fill(w, w.NewSpace(), 100, 8000, 0) })
	first := current(t, f)
	commit(t, f, func(w *Writer) { fill(w, 1, 100, 8000, 500) })
	noError(t, f.Close())

	kept, err := Compact(background, f.path, CompactOptions{})
	noError(t, err)
	if kept.After > kept.Before*3/4 || kept.After != int64(len(readFile(t, f.path))) || kept.History/100_000 != 8 {
		t.Errorf("got %+v", kept)
	}
	f = mustOpen(t, f.path, Options{})
	_, err = f.Undo(background, Commit{})
	noError(t, errors.Join(err, f.Close()))

	bare, err := Compact(background, f.path, CompactOptions{ForgetHistory: true})
	noError(t, err)
	f = mustOpen(t, f.path, Options{})
	if bare.After > 900_000 || bare.History != 0 || len(logOf(t, f)) != 0 {
		t.Errorf("got %+v", bare)
	}
	wantContents(t, current(t, f), first)
	if commitAs(t, f, Commit{}, "next"); logOf(t, f)[0].Number != 4 {
		t.Errorf("the commits are numbered anew: %+v", logOf(t, f))
	}
}

func TestCompactCopiesInSeveralBatches(t *testing.T) {
	f := create(t)
	commit(t, f, func(w *Writer) {
		fill(w, w.NewSpace(), 1, copyBatchSize, 0) // ends a batch and a space at once
		w.NewSpace()
		fill(w, w.NewSpace(), 3, copyBatchSize/2, 0)
	})
	want := current(t, f)
	noError(t, f.Close())
	_, err := Compact(background, f.path, CompactOptions{})
	noError(t, err)
	wantContents(t, stored(t, f.path), want)
}

func TestAWriterThatWaitsForCompactCommitsToTheCopy(t *testing.T) {
	s, path := newSample(t), newPath(t)
	writeFile(t, path, s.image)
	waiter := make(chan error, 1)
	var err error
	diskfault.Run(t, func(op diskfault.Op) error {
		if op == diskfault.Rename {
			go func() {
				f, err := Open(path, Options{LockTimeout: time.Minute})
				if err == nil {
					err = errors.Join(importSome(f), f.Close())
				}
				waiter <- err
			}()
			time.Sleep(50 * time.Millisecond) // so that it opens the old file
		}
		return nil
	}, func() { _, err = Compact(background, path, CompactOptions{}) })
	noError(t, err)
	noError(t, <-waiter)
	wantContents(t, stored(t, path), s.after(t, importSome))
}

func TestCompactKeepsLinksAndPermissions(t *testing.T) {
	needUnix(t)
	s, path, link := newSample(t), newPath(t), filepath.Join(quickDir(t), "link")
	writeFile(t, path, s.image)
	noError(t, errors.Join(os.Chmod(path, 0o640), os.Symlink(path, link)))
	_, err := Compact(background, link, CompactOptions{})
	noError(t, err)
	if info, _ := os.Lstat(link); info.Mode()&fs.ModeSymlink == 0 {
		t.Error("the link was replaced")
	}
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o640 || info.Size() >= int64(len(s.image)) {
		t.Errorf("the file has mode %v and %d bytes", info.Mode(), info.Size())
	}
}

func TestUpkeepStopsWithItsContext(t *testing.T) {
	s, path := newSample(t), newPath(t)
	writeFile(t, path, s.image)
	ctx, cancel := context.WithCancel(background)
	cancel()
	_, err := Compact(ctx, path, CompactOptions{})
	wantError(t, err, context.Canceled)
	from := snapshot(t, mustOpen(t, path, Options{ReadOnly: true}))
	wantError(t, from.Backup(ctx, path+".copy"), context.Canceled)
	wantError(t, errors.Join(from.Check(ctx)...), context.Canceled)
	wantOnly(t, path, "test.tgdb")
}

func TestABackupHoldsTheHistory(t *testing.T) {
	s, path, copied := newSample(t), newPath(t), newPath(t)
	writeFile(t, path, s.image)
	from := snapshot(t, mustOpen(t, path, Options{ReadOnly: true}))
	noError(t, from.Backup(background, copied))
	var streamed bytes.Buffer
	if _, err := from.WriteTo(&streamed); err != nil || !bytes.Equal(streamed.Bytes(), readFile(t, copied)) {
		t.Errorf("the stream differs from the file: %v", err)
	}
	f := mustOpen(t, copied, Options{})
	_, err := f.Undo(background, Commit{})
	noError(t, err)
	wantContents(t, current(t, f), s.previous)
}

func TestABackupNeverReplacesAGoodCopyOrItsOriginal(t *testing.T) {
	s, path, copied := newSample(t), filepath.Join(quickDir(t), "store"), newPath(t)
	writeFile(t, path, s.image)
	from := snapshot(t, mustOpen(t, path, Options{ReadOnly: true}))
	noError(t, from.Backup(background, copied))
	if from.Backup(background, path) == nil {
		t.Error("the store was copied over itself")
	}
	writeFile(t, path, bytes.ReplaceAll(s.image, []byte("catalog"), []byte("katalog")))
	wantError(t, from.Backup(background, copied), ErrDamaged)
	wantContents(t, stored(t, copied), s.last)
}

func TestWriteAtomically(t *testing.T) {
	needUnix(t)
	path, failure := filepath.Join(quickDir(t), "out"), errors.New("halfway")
	writing := func(text string, result error) func(io.Writer) error {
		return func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return errors.Join(err, result)
		}
	}
	wantError(t, WriteAtomically(path, writing("bad", failure)), failure)
	wantOnly(t, path)
	noError(t, WriteAtomically(path, writing("first", nil)))
	noError(t, os.Chmod(path, 0o600))
	noError(t, WriteAtomically(path, writing("good", nil)))
	wantError(t, WriteAtomically(path, writing(string(noise(0, 1<<20)), failure)), failure)
	if info, _ := os.Stat(path); string(readFile(t, path)) != "good" || info.Mode().Perm() != 0o600 {
		t.Errorf("the file holds %.20q and has mode %v", readFile(t, path), info.Mode())
	}
	wantOnly(t, path, "out")
	wantError(t, WriteAtomically(filepath.Join(path+"-missing", "out"), writing("", nil)), fs.ErrNotExist)
}
