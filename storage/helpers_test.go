package storage

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
)

// A tester is a *testing.T or a *rapid.T.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

var background = context.Background()

func noError(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func wantError(t tester, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got error %v, want %v", err, want)
	}
}

func needUnix(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("this test needs the files of Unix")
	}
}

// quickDir returns a temporary folder, in memory if the system has a place for
// that: these tests sync thousands of times.
func quickDir(t testing.TB) string {
	dir, err := os.MkdirTemp("/dev/shm", "tgdb-test")
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { noError(t, os.RemoveAll(dir)) })
	return dir
}

// newPath returns a path for a store. If one is there when the test ends, it
// must pass the check.
func newPath(t testing.TB) string {
	path := filepath.Join(quickDir(t), "test.tgdb")
	t.Cleanup(func() {
		if _, err := os.Stat(path); err == nil {
			stored(t, path)
		}
	})
	return path
}

func mustOpen(t testing.TB, path string, o Options) *File {
	t.Helper()
	f, err := Open(path, o)
	noError(t, err)
	t.Cleanup(func() { noError(t, f.Close()) })
	return f
}

func create(t testing.TB) *File { return mustOpen(t, newPath(t), Options{Create: true}) }

func update(f *File, change func(*Writer) error) error {
	w, err := f.Begin(background)
	if err != nil {
		return err
	}
	defer w.Rollback()
	if err := change(w); err != nil {
		return err
	}
	return w.Commit(Commit{Command: "test"})
}

func commit(t tester, f *File, change func(*Writer)) {
	t.Helper()
	noError(t, update(f, func(w *Writer) error { change(w); return nil }))
}

func snapshot(t testing.TB, f *File) *Snapshot {
	t.Helper()
	s, err := f.Snapshot()
	noError(t, err)
	t.Cleanup(s.Release)
	return s
}

// noise returns bytes that depend only on the arguments.
func noise(seed, size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8), byte(seed >> 16), byte(size)}).Read(data)
	return data
}

// fill puts records numbered from 0 into table 1 of a space.
func fill(w *Writer, space uint32, count, size, seed int) {
	for i := range count {
		w.Put(Key{space, 1, uint32(i)}, noise(seed+i, size))
	}
}

// contents is every record that callers can see.
type contents map[Key]string

func (c contents) String() string {
	var text bytes.Buffer
	for _, k := range slices.SortedFunc(maps.Keys(c), Key.compare) {
		fmt.Fprintf(&text, "%v=%08x ", k, checksum([]byte(c[k])))
	}
	return text.String()
}

func readAll(s *Snapshot) (contents, error) {
	all := contents{}
	for _, space := range s.state.spaceIDs() {
		keys, err := s.Keys(space)
		if err != nil {
			return nil, err
		}
		for _, k := range keys {
			value, err := s.Get(k)
			if err != nil {
				return nil, err
			}
			all[k] = string(value)
		}
	}
	return all, nil
}

// current checks an open store and returns its contents.
func current(t tester, f *File) contents {
	t.Helper()
	s, err := f.Snapshot()
	noError(t, err)
	defer s.Release()
	noError(t, errors.Join(s.Check(background)...))
	all, err := readAll(s)
	noError(t, err)
	return all
}

// stored checks a store that is not open, and returns its contents.
func stored(t tester, path string) contents {
	t.Helper()
	f, err := Open(path, Options{ReadOnly: true, Warn: func(warning string) { t.Fatalf("%s", warning) }})
	noError(t, err)
	defer f.Close()
	return current(t, f)
}

func wantContents(t tester, got, want contents) {
	t.Helper()
	if !maps.Equal(got, want) {
		t.Fatalf("got  %.2000v\nwant %.2000v", got, want)
	}
}

func readFile(t tester, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	noError(t, err)
	return data
}

func writeFile(t tester, path string, data []byte) {
	t.Helper()
	noError(t, os.WriteFile(path, data, 0o644))
}

// wantOnly fails unless the folder of path holds just the named files.
func wantOnly(t tester, path string, names ...string) {
	t.Helper()
	entries, err := os.ReadDir(filepath.Dir(path))
	noError(t, err)
	var found []string
	for _, e := range entries {
		found = append(found, e.Name())
	}
	if !slices.Equal(found, names) {
		t.Fatalf("the folder holds %q, want %q", found, names)
	}
}

// A sample is a small store with every kind of page: branches, leaves of one
// page and of several, inline buckets, free pages, history and a held space.
type sample struct {
	image          []byte
	previous, last contents // before and after its last commit
	previousImage  []byte
}

// The sample's spaces.
const (
	largeSpace = 1
	smallSpace = 2
)

func newSample(t testing.TB) sample {
	var s sample
	f := create(t)
	commit(t, f, func(w *Writer) {
		w.Put(Key{}, []byte("catalog"))
		fill(w, w.NewSpace(), 300, 40, 0)
		fill(w, w.NewSpace(), 3, 10, 1)
		fill(w, w.NewSpace(), 3, 900, 2)
		w.Put(Key{largeSpace, 2, 0}, noise(3, 9000))
		w.Put(Key{largeSpace, 2, 1}, nil)
	})
	commit(t, f, func(w *Writer) { w.DropSpace(3) })
	s.previous, s.previousImage = current(t, f), readFile(t, f.path)
	commit(t, f, func(w *Writer) {
		fill(w, largeSpace, 100, 40, 1000)
		w.Delete(Key{largeSpace, 1, 200})
		w.Put(Key{largeSpace, 1, 5000}, []byte("new"))
	})
	s.last, s.image = current(t, f), readFile(t, f.path)[:f.state.pages.Length()]
	noError(t, f.Close())
	return s
}
