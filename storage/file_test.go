package storage

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.etcd.io/bbolt"
)

func TestAMissingStoreIsNotMadeUnasked(t *testing.T) {
	path := newPath(t)
	for _, o := range []Options{{}, {ReadOnly: true}, {ReadOnly: true, Create: true}} {
		_, err := Open(path, o)
		wantError(t, err, fs.ErrNotExist)
	}
	wantOnly(t, path)
}

func TestANewStoreAppearsWithItsFirstCommit(t *testing.T) {
	f := create(t)
	w, err := f.Begin(background)
	noError(t, err)
	space := w.NewSpace()
	fill(w, space, 3, 100, 0)
	noError(t, w.Spill(space))
	wantOnly(t, f.path, ".test.tgdb.tgdb-draft")
	noError(t, w.Commit(Commit{}))
	wantOnly(t, f.path, "test.tgdb")

	unused := create(t)
	noError(t, unused.Close())
	wantOnly(t, unused.path)
}

func TestANewStoreNeverReplacesAFile(t *testing.T) {
	f := mustOpen(t, filepath.Join(quickDir(t), "test.tgdb"), Options{Create: true})
	writeFile(t, f.path, []byte("came first"))
	wantError(t, importSome(f), fs.ErrExist)
	noError(t, f.Close())
	if wantOnly(t, f.path, "test.tgdb"); string(readFile(t, f.path)) != "came first" {
		t.Error("the file was replaced")
	}
}

func TestAnAbandonedDraftIsRemoved(t *testing.T) {
	path := newPath(t)
	for range 2 { // before the store exists, and after
		writeFile(t, filepath.Join(filepath.Dir(path), ".test.tgdb.tgdb-draft"), []byte("cut off"))
		f := mustOpen(t, path, Options{Create: true})
		noError(t, importSome(f))
		noError(t, f.Close())
		wantOnly(t, path, "test.tgdb")
	}
}

// withBolt changes a file with bbolt alone.
func withBolt(t *testing.T, path string, change func(*bbolt.Tx) error) {
	db, err := bbolt.Open(path, 0o644, &bbolt.Options{PageSize: 4096})
	noError(t, err)
	noError(t, db.Update(change))
	noError(t, db.Close())
}

func TestOtherFilesAreRefusedAndLeftAlone(t *testing.T) {
	dir := quickDir(t)
	writeFile(t, filepath.Join(dir, "empty"), nil)
	writeFile(t, filepath.Join(dir, "text"), []byte("<?xml version='1.0'?>"))
	writeFile(t, filepath.Join(dir, "noise"), noise(1, 100_000))
	withBolt(t, filepath.Join(dir, "bolt"), func(tx *bbolt.Tx) error {
		_, err := tx.CreateBucket([]byte("users"))
		return err
	})
	for _, name := range []string{"empty", "text", "noise", "bolt", "."} {
		path := filepath.Join(dir, name)
		before, _ := os.ReadFile(path)
		_, err := Open(path, Options{Create: true})
		wantError(t, err, ErrNotAStore)
		_, err = Compact(background, path, CompactOptions{})
		wantError(t, err, ErrNotAStore)
		if after, _ := os.ReadFile(path); !bytes.Equal(before, after) || !strings.HasPrefix(err.Error(), path) {
			t.Errorf("%s was changed, or is not named in: %v", name, err)
		}
	}
}

func TestANewerFormatIsRefusedByName(t *testing.T) {
	path := filepath.Join(quickDir(t), "newer")
	withBolt(t, path, func(tx *bbolt.Tx) error {
		record := append(binary.BigEndian.AppendUint32(nil, 7), "anything"...)
		return editBucket(tx, []byte("tgdb"), []entry{{[]byte("root"), binary.BigEndian.AppendUint32(record, checksum(record))}}, 1)
	})
	_, err := Open(path, Options{})
	if wantError(t, err, ErrNewerFormat); !strings.Contains(err.Error(), "version 7, and this tgdb reads up to version 1") {
		t.Error(err)
	}
}

func TestBboltAgreesWithOurReadingOfItsPages(t *testing.T) {
	s, path := newSample(t), filepath.Join(quickDir(t), "sample")
	writeFile(t, path, s.image)
	withBolt(t, path, func(tx *bbolt.Tx) error {
		for err := range tx.Check() {
			t.Error(err)
		}
		for k, want := range s.last {
			if string(tx.Bucket(bucketName(k.Space)).Get(recordKey(k))) != want {
				t.Errorf("record %v differs", k)
			}
		}
		return nil
	})
	_, err := Open(path, Options{ReadOnly: true})
	wantError(t, err, ErrDamaged) // since another program has committed to it
}

func TestReadersShareAStoreAndAWriterHoldsItAlone(t *testing.T) {
	s, path := newSample(t), newPath(t)
	writeFile(t, path, s.image)
	reading, writing := Options{ReadOnly: true, LockTimeout: -1}, Options{LockTimeout: -1}
	first, second := mustOpen(t, path, reading), mustOpen(t, path, reading)
	_, err := first.Begin(background)
	wantError(t, err, ErrReadOnly)
	_, err = Open(path, writing)
	wantError(t, err, ErrLocked)
	noError(t, first.Close())
	time.AfterFunc(20*time.Millisecond, func() { _ = second.Close() })
	mustOpen(t, path, Options{LockTimeout: time.Minute})
	for _, o := range []Options{reading, writing} {
		_, err = Open(path, o)
		wantError(t, err, ErrLocked)
	}
}

func TestTwoCreatorsEndUpInOneStore(t *testing.T) {
	first := create(t)
	second := make(chan error)
	go func() {
		f, err := Open(first.path, Options{Create: true, LockTimeout: time.Minute})
		if err == nil {
			err = importSome(f)
			_ = f.Close()
		}
		second <- err
	}()
	time.Sleep(20 * time.Millisecond)
	noError(t, importSome(first))
	noError(t, first.Close())
	noError(t, <-second)
	if got := len(stored(t, first.path)); got != 7 {
		t.Errorf("%d records, want those of both", got)
	}
}

func TestACommitToARemovedFileIsRefused(t *testing.T) {
	f := create(t)
	noError(t, importSome(f))
	noError(t, os.Remove(f.path))
	if err := importSome(f); err == nil || !strings.Contains(err.Error(), "removed while it was open") {
		t.Errorf("got %v", err)
	}
}

func TestBadCommitsChangeNothing(t *testing.T) {
	f := create(t)
	noError(t, importSome(f))
	before := current(t, f)
	for want, change := range map[string]func(*Writer){
		"no such space":        func(w *Writer) { w.Put(Key{Space: 99}, nil) },
		"limit on record size": func(w *Writer) { w.Put(Key{}, make([]byte, maxRecordSize+1)) },
		"cannot write record":  func(w *Writer) { w.Put(logKey(1), nil) },
	} {
		err := update(f, func(w *Writer) error { change(w); return nil })
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(background)
	w, err := f.Begin(ctx)
	noError(t, err)
	fill(w, w.NewSpace(), 1, 1, 1)
	cancel()
	wantError(t, w.Commit(Commit{}), context.Canceled)
	wantContents(t, current(t, f), before)
}

func TestCloseEndsSnapshotsAndWriters(t *testing.T) {
	f := create(t)
	noError(t, importSome(f))
	s := snapshot(t, f)
	w, err := f.Begin(background)
	noError(t, err)
	fill(w, w.NewSpace(), 1, 1, 1)
	waiting := make(chan error)
	go func() { waiting <- importSome(f) }()
	noError(t, f.Close())
	wantError(t, <-waiting, errClosed)
	wantError(t, w.Commit(Commit{}), errClosed)
	_, err = s.Get(Key{})
	wantError(t, err, errReleased)
	_, err = f.Snapshot()
	wantError(t, err, errClosed)
}

func TestAWriteProtectedFolderIsNamedAsTheCause(t *testing.T) {
	if os.Geteuid() <= 0 {
		t.Skip("a folder's mode binds neither root nor Windows")
	}
	dir := t.TempDir()
	if err := os.Chmod(dir, 0o555); err != nil {
		t.Fatal(err)
	}
	err := WriteAtomically(filepath.Join(dir, "out"), func(io.Writer) error { return nil })
	if !errors.Is(err, os.ErrPermission) || !strings.Contains(err.Error(), "in its folder") {
		t.Errorf("got %v", err)
	}
}
