package storage

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/storage/internal/pages"
)

// refused reports whether there is an error, which must be one of damage.
func refused(t tester, err error) bool {
	t.Helper()
	if err != nil && !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrNotAStore) {
		t.Fatalf("the error does not report damage: %v", err)
	}
	return err != nil
}

// wantRightOrRefused reads each record, and one that never existed, by its key.
func wantRightOrRefused(t tester, f *File, want contents) (sound bool) {
	t.Helper()
	s, err := f.Snapshot()
	noError(t, err)
	defer s.Release()
	sound = !refused(t, errors.Join(s.Check(background)...))
	for _, k := range append(slices.Collect(maps.Keys(want)), Key{largeSpace, 1, 200}, Key{largeSpace, 1, 5000}) {
		got, err := s.Get(k)
		value, exists := want[k]
		switch {
		case refused(t, err) && sound:
			t.Fatalf("the check passed, but: %v", err)
		case err == nil && (exists != (got != nil) || value != string(got)):
			t.Fatalf("record %v was served wrong", k)
		}
	}
	return sound
}

// survives reads and then changes a damaged image of the sample. Each step must
// be right or report damage, and none may allocate much.
func (s sample) survives(t tester, path string, image []byte) {
	t.Helper()
	writeFile(t, path, image)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	want := s.last
	o := Options{ReadOnly: true, Warn: func(string) {}}
	f, err := Open(path, o)
	if refused(t, err) {
		return
	}
	if f.state.commits < 3 {
		if want = s.previous; !f.state.pages.FellBack() {
			t.Fatalf("fell back without a warning")
		}
	}
	sound := wantRightOrRefused(t, f, want)
	noError(t, f.Close())
	s.survivesChange(t, path, maps.Clone(want), sound)
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 32<<20 {
		t.Fatalf("allocated %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

func (s sample) survivesChange(t tester, path string, want contents, sound bool) {
	t.Helper()
	f, err := Open(path, Options{})
	if !refused(t, err) {
		defer f.Close()
		changed := maps.Clone(want)
		err = update(f, func(w *Writer) error {
			for i := range uint32(80) {
				w.Delete(Key{largeSpace, 1, 100 + i})
				delete(changed, Key{largeSpace, 1, 100 + i})
			}
			w.Put(Key{smallSpace, 0, 0}, noise(0, 50_000)) // takes every free page
			changed[Key{smallSpace, 0, 0}] = string(noise(0, 50_000))
			return nil
		})
		if !refused(t, err) {
			want = changed
		}
		if f.engine.wrecked.Load() {
			t.Fatalf("the survey let bbolt meet the damage: %v", err)
		}
		if !wantRightOrRefused(t, f, want) && sound {
			t.Fatalf("a write has made a sound store fail its check")
		}
	}
	if err != nil && sound {
		t.Fatalf("the check passed, but: %v", err)
	}
}

// A trial names its damage in a failure.
type trial struct {
	*testing.T
	damage string
}

func (t trial) Fatalf(format string, args ...any) {
	t.Helper()
	t.T.Fatalf("%s: %s", t.damage, fmt.Sprintf(format, args...))
}

func TestFlippedBits(t *testing.T) {
	s, path := newSample(t), filepath.Join(quickDir(t), "damaged")
	random := rand.New(rand.NewPCG(1, 1))
	for i := range testenv.Scaled(30, 250, 30_000) {
		at := random.IntN(len(s.image))
		if i%4 > 0 { // headers and element tables are where a bit does most harm
			at = at - at%pages.Size + random.IntN(100)
		}
		image := slices.Clone(s.image)
		image[at] ^= 1 << random.IntN(8)
		s.survives(trial{t, fmt.Sprintf("byte %d is %#x", at, image[at])}, path, image)
	}
}

func TestLostStaleAndMisplacedPages(t *testing.T) {
	s, path := newSample(t), filepath.Join(quickDir(t), "damaged")
	for at := 0; at < len(s.image); at += pages.Size * testenv.Scaled(5, 1, 1) {
		for name, page := range map[string][]byte{
			"zeros":     make([]byte, pages.Size),
			"noise":     noise(at, pages.Size),
			"stale":     append(s.previousImage, make([]byte, len(s.image))...)[at:][:pages.Size],
			"misplaced": s.image[(at+3*pages.Size)%len(s.image):][:pages.Size],
		} {
			if name == "stale" && at < 2*pages.Size {
				continue // a disk that lies about a sync loses the commit without a trace
			}
			image := slices.Clone(s.image)
			copy(image[at:], page)
			s.survives(trial{t, fmt.Sprintf("page %d is %s", at/pages.Size, name)}, path, image)
		}
	}
}

func TestTruncation(t *testing.T) {
	s, path := newSample(t), filepath.Join(quickDir(t), "damaged")
	for length := 0; length < len(s.image); length += 1 + length/8 {
		writeFile(t, path, s.image[:length])
		for _, o := range []Options{{ReadOnly: true}, {}, {Create: true}} {
			if _, err := Open(path, o); !refused(t, err) {
				t.Fatalf("opened %d of %d bytes with %+v", length, len(s.image), o)
			}
		}
		if !bytes.Equal(readFile(t, path), s.image[:length]) {
			t.Fatalf("opening changed a file of %d bytes", length)
		}
	}
}

func TestFallingBackToTheOlderMetaPageWarns(t *testing.T) {
	s := newSample(t)
	var warned int
	for slot := range 2 {
		path, image := newPath(t), slices.Clone(s.image)
		image[slot*pages.Size+40] ^= 1
		writeFile(t, path, image)
		want := s.last
		f := mustOpen(t, path, Options{Warn: func(warning string) {
			if want = s.previous; !strings.Contains(warning, "as of commit 2") {
				t.Errorf("warning: %s", warning)
			}
			warned++
		}})
		if wantRightOrRefused(t, f, want) {
			t.Errorf("the check missed the damage to meta page %d", slot)
		}
		commit(t, f, func(*Writer) {}) // even an empty commit mends it
		wantContents(t, current(t, f), want)
	}
	if warned != 1 {
		t.Errorf("%d of the two meta pages gave a warning, want only the newer", warned)
	}
}

func TestANewStoreHasNoEmptyStateToFallBackTo(t *testing.T) {
	f := create(t)
	commit(t, f, func(w *Writer) { w.Put(Key{}, []byte("first")) })
	for slot := range 2 {
		path, image := filepath.Join(quickDir(t), "damaged"), readFile(t, f.path)
		image[slot*pages.Size+40] ^= 1
		writeFile(t, path, image)
		got, err := readAll(snapshot(t, mustOpen(t, path, Options{ReadOnly: true})))
		noError(t, err)
		wantContents(t, got, contents{{}: "first"})
	}
}

func TestDamageWhileTheStoreIsOpen(t *testing.T) {
	needUnix(t)
	s := newSample(t)
	noMeta := func(slot int) []byte {
		image := slices.Clone(s.image)
		clear(image[slot*pages.Size:][:pages.Size])
		return image
	}
	inForce := int(stateOf(t, s.image).txid % 2)
	for name, image := range map[string][]byte{
		"emptied":          nil,
		"cut":              s.image[:3*pages.Size],
		"zeroed":           make([]byte, len(s.image)),
		"only the pages":   append(slices.Clone(s.image[:2*pages.Size]), make([]byte, len(s.image))...),
		"newest meta lost": noMeta(inForce),
		"older copy":       s.previousImage,
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(quickDir(t), "damaged")
			writeFile(t, path, s.image)
			f := mustOpen(t, path, Options{})
			early := snapshot(t, f)
			wantContents(t, current(t, f), s.last) // fills the caches
			writeFile(t, path, image)
			if !refused(t, update(f, func(w *Writer) error { w.Put(Key{}, nil); return nil })) {
				t.Error("the commit succeeded")
			}
			if late, err := f.Snapshot(); !refused(t, err) {
				late.Release()
			}
			if got, err := readAll(early); !refused(t, err) {
				wantContents(t, got, s.last)
			}
			noError(t, f.Close())
			if _, err := Open(path, Options{ReadOnly: true, LockTimeout: -1}); errors.Is(err, ErrLocked) {
				t.Error("the lock outlived Close")
			}
		})
	}
}

func stateOf(t tester, image []byte) *state {
	t.Helper()
	file, err := pages.Open(bytes.NewReader(image), int64(len(image)))
	noError(t, err)
	s, err := loadState(file)
	noError(t, err)
	return s
}
