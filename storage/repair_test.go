package storage

import (
	"bytes"
	"encoding/binary"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/storage/internal/pages"
)

// spoiled writes the sample with a bit flipped in every copy of some bytes,
// at an offset from their start.
func (s sample) spoiled(t *testing.T, part []byte, offset int) string {
	t.Helper()
	image := slices.Clone(s.image)
	for at := 0; ; at++ {
		next := bytes.Index(s.image[at:], part)
		if next < 0 {
			break
		}
		at += next
		image[at+offset] ^= 0x40
	}
	if bytes.Equal(image, s.image) {
		t.Fatalf("the sample does not hold %x", part)
	}
	path := newPath(t)
	writeFile(t, path, image)
	return path
}

func problemsOf(t *testing.T, path string) error {
	t.Helper()
	f, err := Open(path, Options{ReadOnly: true})
	noError(t, err)
	defer f.Close()
	return errors.Join(snapshot(t, f).Check(background)...)
}

func TestAWriterCanReplaceADamagedRecord(t *testing.T) {
	s, victim := newSample(t), Key{largeSpace, 1, 250}
	for name, value := range map[string][]byte{"same": []byte(s.last[victim]), "other": []byte("other"), "deleted": nil} {
		t.Run(name, func(t *testing.T) {
			var warning string
			f := mustOpen(t, s.spoiled(t, []byte(s.last[victim]), 7), Options{Warn: func(w string) { warning = w }})
			_, err := snapshot(t, f).Get(victim)
			wantError(t, err, ErrDamaged)
			want := maps.Clone(s.last)
			commit(t, f, func(w *Writer) {
				w.Put(victim, value)
				if want[victim] = string(value); value == nil {
					w.Delete(victim)
					delete(want, victim)
				}
			})
			wantContents(t, current(t, f), want)
			_, err = f.Undo(background, Commit{})
			if wantError(t, err, ErrNothingToUndo); !strings.Contains(warning, "cannot be undone") {
				t.Errorf("warning: %q", warning)
			}
		})
	}
}

func TestCompactFreesRebuildableRecordsFromDamagedPages(t *testing.T) {
	s, victim := newSample(t), Key{largeSpace, 2, 0}
	path := s.spoiled(t, append(recordKey(victim), s.last[victim][:8]...), 0) // its key, and so its leaf
	damaged := readFile(t, path)
	for _, rebuildable := range []func(Key) bool{nil, func(Key) bool { return false }} {
		_, err := Compact(background, path, CompactOptions{Rebuildable: rebuildable})
		if wantError(t, err, ErrDamaged); !bytes.Equal(readFile(t, path), damaged) {
			t.Fatal("a refused compaction changed the file")
		}
	}
	_, err := Compact(background, path, CompactOptions{Rebuildable: func(k Key) bool { return k.Space == largeSpace }})
	noError(t, err)
	f := mustOpen(t, path, Options{})
	_, err = snapshot(t, f).Get(victim)
	wantError(t, err, ErrDamaged)
	commit(t, f, func(w *Writer) {
		for k, value := range s.last {
			w.Put(k, []byte(value))
		}
	})
	wantContents(t, current(t, f), s.last)
}

func TestCompactMendsWhatHoldsNoRecord(t *testing.T) {
	s := newSample(t)
	sp, err := stateOf(t, s.image).space(largeSpace)
	noError(t, err)
	group, err := sp.group(Key{Table: 1}.group())
	noError(t, err)
	freelist := binary.NativeEndian.Uint64(s.image[stateOf(t, s.image).txid%2*pages.Size+48:]) * pages.Size
	for name, c := range map[string]struct {
		part   []byte
		offset int
	}{
		"manifest":          {sp.manifest, 5},
		"group":             {group, 12},
		"freelist's entry":  {s.image[freelist:][:32], 16},
		"freelist's header": {s.image[freelist:][:32], 8},
	} {
		t.Run(name, func(t *testing.T) {
			path := s.spoiled(t, c.part, c.offset)
			wantError(t, problemsOf(t, path), ErrDamaged)
			_, err := Compact(background, path, CompactOptions{})
			noError(t, err)
			wantContents(t, stored(t, path), s.last)
		})
	}
}

func TestDamagedHistoryCanBeLeftOut(t *testing.T) {
	s := newSample(t)
	for name, part := range map[string][]byte{"old record": noise(50, 40), "dropped space": noise(2, 900)} {
		for _, o := range []CompactOptions{{ForgetHistory: true}, {Rebuildable: func(Key) bool { return false }}} {
			path := s.spoiled(t, part, 3)
			if err := problemsOf(t, path); !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "in the history") {
				t.Errorf("%s: the check says: %v", name, err)
			}
			_, err := Compact(background, path, CompactOptions{})
			wantError(t, err, ErrDamaged)
			_, err = Compact(background, path, o)
			noError(t, err)
			wantContents(t, stored(t, path), s.last)
		}
	}
}

func TestUndoRefusesDamagedHistory(t *testing.T) {
	s := newSample(t)
	path := s.spoiled(t, noise(50, 40), 3)
	f := mustOpen(t, path, Options{})
	_, err := f.Undo(background, Commit{})
	wantError(t, err, ErrDamaged)
	for i := range UndoDepth { // the damage expires with its commit
		commit(t, f, func(w *Writer) { w.Put(Key{}, noise(i, 1)) })
	}
}
