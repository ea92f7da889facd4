package storage

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func setForTest[T any](t *testing.T, variable *T, value T) {
	old := *variable
	*variable = value
	t.Cleanup(func() { *variable = old })
}

func useSmallMap(t *testing.T) {
	setForTest(t, &mapSize, func(length int64) int64 { return max(length, 2<<20) })
}

// readSteadily fails unless all of table 1 is of the round that the catalog names.
func readSteadily(f *File) error {
	s, err := f.Snapshot()
	if err != nil {
		return err
	}
	defer s.Release()
	round, err := s.Get(Key{})
	for i := 0; i < 20 && err == nil; i++ {
		var value []byte
		if value, err = s.Get(Key{1, 1, uint32(i)}); err == nil && !bytes.Equal(value, noise(int(round[0])+i, 500)) {
			err = fmt.Errorf("record %d is not of round %d", i, round[0])
		}
	}
	return err
}

func writeRound(w *Writer, round int) {
	w.Put(Key{}, []byte{byte(round)})
	fill(w, 1, 20, 500, round)
	w.Put(Key{1, 2, uint32(round)}, make([]byte, 150_000))
}

func TestReadersSeeSteadySnapshotsWhileTheFileGrows(t *testing.T) {
	for _, name := range []string{"within the map", "past the map"} {
		t.Run(name, func(t *testing.T) {
			if name == "past the map" {
				useSmallMap(t)
			}
			f := create(t)
			commit(t, f, func(w *Writer) { w.NewSpace(); writeRound(w, 0) })
			var done atomic.Bool
			var readers sync.WaitGroup
			defer readers.Wait()
			defer done.Store(true)
			for range 8 {
				readers.Go(func() {
					for ; !done.Load(); time.Sleep(time.Millisecond) {
						if err := readSteadily(f); err != nil {
							t.Error(err)
							return
						}
					}
				})
			}
			for round := range 60 {
				commit(t, f, func(w *Writer) { writeRound(w, round) })
			}
			if f.Size() < 8<<20 {
				t.Errorf("the file has only %d bytes", f.Size())
			}
		})
	}
}

func grow(w *Writer) error {
	w.Put(Key{Table: 5}, make([]byte, 5<<20))
	return nil
}

func TestAGoroutineCanCommitWhileItReads(t *testing.T) {
	f := create(t)
	noError(t, importSome(f))
	before, s := current(t, f), snapshot(t, f)
	noError(t, update(f, grow))
	got, err := readAll(s)
	noError(t, err)
	wantContents(t, got, before)
}

func TestOutgrowingTheMapBesideAReaderFailsInsteadOfHanging(t *testing.T) {
	useSmallMap(t)
	f := create(t)
	noError(t, importSome(f))
	s := snapshot(t, f)

	ctx, cancel := context.WithTimeout(background, 50*time.Millisecond)
	defer cancel()
	w, err := f.Begin(ctx)
	noError(t, errors.Join(err, grow(w)))
	wantError(t, w.Commit(Commit{}), context.DeadlineExceeded)

	setForTest(t, &remapPatience, 10*time.Millisecond)
	if err := update(f, grow); err == nil || !strings.Contains(err.Error(), "while a reader stays open") {
		t.Fatalf("got %v", err)
	}
	s.Release()
	noError(t, update(f, grow))
}

func TestWritersTakeTurns(t *testing.T) {
	f := create(t)
	var writers sync.WaitGroup
	for range 20 {
		writers.Go(func() {
			err := update(f, func(w *Writer) error {
				tally, err := w.Get(Key{})
				w.Put(Key{}, append(tally, '|'))
				return err
			})
			if err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	wantContents(t, current(t, f), contents{{}: strings.Repeat("|", 20)})
}

func TestABackupBesideAWriterIsOneCommit(t *testing.T) {
	f := create(t)
	commit(t, f, func(w *Writer) { w.NewSpace(); writeRound(w, 0) })
	finished := make(chan struct{})
	go func() {
		defer close(finished)
		for round := range 40 {
			if err := update(f, func(w *Writer) error { writeRound(w, round%4); return nil }); err != nil {
				t.Error(err)
			}
		}
	}()
	defer func() { <-finished }()
	for range 8 {
		s, path := snapshot(t, f), newPath(t)
		noError(t, s.Backup(background, path))
		want, err := readAll(s)
		noError(t, err)
		s.Release()
		restored := mustOpen(t, path, Options{})
		wantContents(t, current(t, restored), want)
		noError(t, importSome(restored))
	}
}
