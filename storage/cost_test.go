package storage

import (
	"io"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/tgdb/tgdb/internal/diskfault"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/storage/internal/pages"
)

// loaded returns an open store that was filled as by an import, with records of
// 1 to 9 KB in eight tables.
func loaded(t *testing.T, payload int) *File {
	f, random := create(t), rand.New(rand.NewPCG(3, 3))
	noError(t, update(f, func(w *Writer) error {
		space := w.NewSpace()
		for i := 0; payload > 0; i++ {
			size := 1000 + random.IntN(8000)
			payload -= size
			if w.Put(Key{space, uint8(i % 8), uint32(i / 8)}, make([]byte, size)); i%400 == 399 {
				if err := w.Spill(space); err != nil {
					return err
				}
			}
		}
		return nil
	}))
	return f
}

func TestTheFileIsTight(t *testing.T) {
	size := loaded(t, 9_000_000).Size()
	if t.Logf("%d bytes", size); size >= 13_000_000 {
		t.Error("9 MB of records take 13 MB or more")
	}
}

func TestAThousandRoundsDoNotGrowTheFileWithoutBound(t *testing.T) {
	f, random := loaded(t, 1_000_000), rand.New(rand.NewPCG(4, 4))
	var extra uint32
	rounds := func(count int) int64 {
		for range count {
			commit(t, f, func(w *Writer) {
				for range 3 {
					w.Put(Key{1, uint8(random.IntN(8)), random.Uint32N(25)}, noise(random.Int(), 1000+random.IntN(8000)))
				}
				w.DropSpace(extra)
				extra = w.NewSpace()
				fill(w, extra, 2, 5000, 0)
			})
		}
		return f.Size()
	}
	early, late := rounds(200), rounds(testenv.Scaled(100, 800, 20_000))
	if t.Logf("%d bytes, then %d", early, late); late > early*5/4 {
		t.Error("the file keeps growing")
	}
}

func TestAbandonedSpillsAreReclaimed(t *testing.T) {
	f := loaded(t, 10_000)
	for range 20 {
		w, err := f.Begin(background)
		noError(t, err)
		space := w.NewSpace()
		fill(w, space, 30, 8000, 0)
		noError(t, w.Spill(space))
		w.Rollback()
	}
	if commitAs(t, f, Commit{}, "next"); f.Size() > 1_000_000 || len(f.state.spaces) != 3 {
		t.Errorf("%d bytes in %d spaces", f.Size(), len(f.state.spaces))
	}
}

type countingReader struct {
	io.ReaderAt
	bytes int
}

func (r *countingReader) ReadAt(buffer []byte, at int64) (int, error) {
	r.bytes += len(buffer)
	return r.ReaderAt.ReadAt(buffer, at)
}

func TestOneRecordCostsTheSameAtAnySize(t *testing.T) {
	for _, payload := range []int{100_000, testenv.Scaled(5, 20, 500) << 20} {
		f := loaded(t, payload)
		disk := &countingReader{ReaderAt: f.handle}
		file, err := pages.Open(disk, f.Size())
		noError(t, err)
		noError(t, file.VerifyFreelist())
		s, err := loadState(file)
		noError(t, err)
		if value, err := s.get(Key{1, 3, 1}); value == nil || disk.bytes > 100_000 {
			t.Errorf("opening %d bytes for one record read %d: %v", payload, disk.bytes, err)
		}

		ops := map[diskfault.Op]int{}
		diskfault.Run(t, func(op diskfault.Op) error { ops[op]++; return nil }, func() {
			err = update(f, func(w *Writer) error { w.Put(Key{1, 3, 1}, noise(0, 5000)); return nil })
		})
		if noError(t, err); ops[diskfault.Sync]-ops[diskfault.Resize] != 2 || ops[diskfault.Write] > 20 {
			t.Errorf("a commit of one record to %d bytes took %v", payload, ops)
		}
	}
}

func TestReadingKeepsLittleInMemory(t *testing.T) {
	const payload = 10 << 20
	f := loaded(t, payload)
	inUse := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	s, before := snapshot(t, f), inUse()
	_, err := readAll(s)
	noError(t, err)
	if kept := inUse() - before; kept > payload/50 {
		t.Errorf("reading %d bytes has kept %d", payload, kept)
	}
}

func TestReleasedSavepointsKeepNoOldRecords(t *testing.T) {
	w, err := create(t).Begin(background)
	noError(t, err)
	outer := w.Mark()
	for i := range 1000 {
		inner := w.Mark()
		w.Put(Key{}, noise(i, 10))
		w.Release(inner)
	}
	if len(w.journal) != 1 {
		t.Errorf("the journal has %d steps for one record", len(w.journal))
	}
	if w.Release(outer); len(w.journal) != 0 {
		t.Errorf("the journal has %d steps for no mark", len(w.journal))
	}
}
