package storage

import (
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/tgdb/tgdb/internal/diskfault"
)

// jobs are the ways in which an open store changes.
var jobs = map[string]func(*File) error{
	"commit": func(f *File) error {
		return update(f, func(w *Writer) error {
			fill(w, largeSpace, 20, 5000, 7)
			w.DropSpace(smallSpace)
			return nil
		})
	},
	"import": importSome,
	"undo": func(f *File) error {
		_, err := f.Undo(background, Commit{})
		return err
	},
}

func importSome(f *File) error {
	return update(f, func(w *Writer) error {
		space := w.NewSpace()
		for table := range uint8(3) {
			w.Put(Key{space, table, 0}, noise(int(table), 30_000))
			if err := w.Spill(space); err != nil {
				return err
			}
		}
		w.Put(Key{}, []byte("imported"))
		return nil
	})
}

// after returns the contents of the sample once a job has run.
func (s sample) after(t *testing.T, job func(*File) error) contents {
	path := newPath(t)
	writeFile(t, path, s.image)
	f := mustOpen(t, path, Options{})
	noError(t, job(f))
	return current(t, f)
}

// values leaves out the numbers of spaces, which a failed attempt uses up.
func (c contents) values() []string { return slices.Sorted(maps.Values(c)) }

// failEach calls try with a fault in the first operation, then in the second,
// and so on until none is left.
func failEach(t *testing.T, lasting bool, try func(*diskfault.Nth)) {
	for n := 1; ; n++ {
		fault := &diskfault.Nth{N: n, Err: syscall.ENOSPC, Lasting: lasting}
		if try(fault); fault.Failed == "" {
			if n < 4 {
				t.Fatalf("only %d operations were seen", n-1)
			}
			return
		}
	}
}

func wantClearError(t *testing.T, fault *diskfault.Nth, err error, path string) {
	t.Helper()
	if text := err.Error(); !strings.HasPrefix(text, path+": ") || !strings.Contains(text, fault.Err.Error()) ||
		strings.Count(text, filepath.Dir(path)) > 1 || errors.Is(err, ErrDamaged) {
		t.Fatalf("%s %d failed with: %v", fault.Failed, fault.N, err)
	}
}

func TestFailingTheNthOperationLeavesTheOldState(t *testing.T) {
	s, path := newSample(t), newPath(t)
	for name, job := range jobs {
		t.Run(name, func(t *testing.T) {
			want := s.after(t, job)
			failEach(t, false, func(fault *diskfault.Nth) {
				writeFile(t, path, s.image)
				f := mustOpen(t, path, Options{})
				defer func() { noError(t, f.Close()) }()
				var err error
				if diskfault.Run(t, fault.Hook, func() { err = job(f) }); err != nil {
					wantClearError(t, fault, err, path)
					wantContents(t, current(t, f), s.last)
					if f.broken != nil { // only after the sync of a meta page
						noError(t, f.Close())
						if wantContents(t, stored(t, path), s.last); fault.Failed != diskfault.Sync {
							t.Errorf("a failed %s has ended all writing", fault.Failed)
						}
						f = mustOpen(t, path, Options{})
					}
					noError(t, job(f))
				}
				if !slices.Equal(current(t, f).values(), want.values()) {
					t.Fatalf("wrong contents after %s %d failed", fault.Failed, fault.N)
				}
			})
		})
	}
}

func TestADeadDiskLeavesTheOldStateOrSaysThatItMayNot(t *testing.T) {
	s, path := newSample(t), newPath(t)
	for name, job := range jobs {
		t.Run(name, func(t *testing.T) {
			want := s.after(t, job)
			failEach(t, true, func(fault *diskfault.Nth) {
				writeFile(t, path, s.image)
				f := mustOpen(t, path, Options{})
				var err error
				diskfault.Run(t, fault.Hook, func() { err = job(f) })
				noError(t, f.Close())
				switch got := stored(t, path); {
				case err == nil:
					wantContents(t, got, want)
				case !strings.Contains(err.Error(), "may or may not") || !maps.Equal(got, want):
					wantContents(t, got, s.last)
				}
			})
		})
	}
}

func TestAFailedCreationLeavesNoFile(t *testing.T) {
	path := newPath(t)
	failEach(t, false, func(fault *diskfault.Nth) {
		_ = os.Remove(path)
		var err error
		diskfault.Run(t, fault.Hook, func() {
			var f *File
			if f, err = Open(path, Options{Create: true}); err == nil {
				err = errors.Join(importSome(f), f.Close())
			}
		})
		if err != nil {
			wantClearError(t, fault, err, path)
			wantOnly(t, path)
			return
		}
		f := mustOpen(t, path, Options{})
		if wantOnly(t, path, "test.tgdb"); len(current(t, f)) != 4 {
			t.Fatalf("records are missing after %s %d failed", fault.Failed, fault.N)
		}
		noError(t, f.Close())
	})
}

func TestAFailedCompactionLeavesTheStore(t *testing.T) {
	s, path := newSample(t), newPath(t)
	failEach(t, false, func(fault *diskfault.Nth) {
		writeFile(t, path, s.image)
		var err error
		if diskfault.Run(t, fault.Hook, func() { _, err = Compact(background, path, CompactOptions{}) }); err != nil {
			wantClearError(t, fault, err, path)
		}
		wantContents(t, stored(t, path), s.last)
		wantOnly(t, path, "test.tgdb")
	})
}

func TestAFailedExportLeavesTheOldFile(t *testing.T) {
	path, text := filepath.Join(quickDir(t), "out"), string(noise(1, 100_000))
	failEach(t, false, func(fault *diskfault.Nth) {
		writeFile(t, path, []byte("old"))
		var err error
		diskfault.Run(t, fault.Hook, func() {
			err = WriteAtomically(path, func(w io.Writer) error {
				_, err := io.WriteString(w, text)
				return err
			})
		})
		want := text
		if fault.Failed != "" {
			if wantClearError(t, fault, err, path); fault.Failed != diskfault.SyncDirectory {
				want = "old"
			}
		}
		if wantOnly(t, path, "out"); string(readFile(t, path)) != want {
			t.Fatalf("wrong file after %s failed", fault.Failed)
		}
	})
}

func TestNewFilesAppearByWriteSyncRenameAndDirectorySync(t *testing.T) {
	s, path := newSample(t), newPath(t)
	writeFile(t, path, s.image)
	from := snapshot(t, mustOpen(t, path, Options{ReadOnly: true}))
	for name, job := range map[string]func(path string) error{
		"creation": func(path string) error {
			f, err := Open(path, Options{Create: true})
			if err != nil {
				return err
			}
			return errors.Join(importSome(f), f.Close())
		},
		"backup": func(path string) error { return from.Backup(background, path) },
		"compaction": func(path string) error {
			err := os.WriteFile(path, s.image, 0o644)
			if err == nil {
				_, err = Compact(background, path, CompactOptions{})
			}
			return err
		},
	} {
		var ops []diskfault.Op
		var err error
		target := newPath(t)
		diskfault.Run(t, func(op diskfault.Op) error {
			if op != diskfault.Remove {
				ops = append(ops, op)
			}
			return nil
		}, func() { err = job(target) })
		noError(t, err)
		if end := ops[max(0, len(ops)-3):]; !slices.Equal(end, []diskfault.Op{diskfault.Sync, diskfault.Rename, diskfault.SyncDirectory}) {
			t.Errorf("a %s ends with %q", name, end)
		}
	}
}
