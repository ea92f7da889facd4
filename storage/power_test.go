package storage

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tgdb/tgdb/internal/diskfault"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/storage/internal/pages"
)

// afterPowerCut returns what a disk may hold if only one image was synced: each
// sector, and the length, is from either.
func afterPowerCut(random *rand.Rand, synced, written []byte) []byte {
	const sector = 512
	image := append(slices.Clone(synced), make([]byte, random.IntN(2)*(len(written)-len(synced)))...)
	share := []float64{0, 0.5, 0.9, 1}[random.IntN(4)]
	for at := 0; at < len(image); at += sector {
		if random.Float64() < share {
			copy(image[at:], written[at:at+sector])
		}
	}
	return image
}

func TestAPowerCutLeavesTheOldOrTheNewState(t *testing.T) {
	s, path, cut := newSample(t), newPath(t), newPath(t)
	random := rand.New(rand.NewPCG(2, 2))
	for name, job := range jobs {
		t.Run(name, func(t *testing.T) {
			want, synced := s.after(t, job), s.image
			writeFile(t, path, s.image)
			f := mustOpen(t, path, Options{})
			cutPower := func(allowed ...contents) {
				for range testenv.Scaled(2, 8, 200) {
					writeFile(t, cut, afterPowerCut(random, synced, readFile(t, path)))
					reopened := mustOpen(t, cut, Options{})
					got := current(t, reopened)
					if !slices.ContainsFunc(allowed, func(c contents) bool { return maps.Equal(c, got) }) {
						t.Errorf("a power cut has left %.500v", got)
					}
					noError(t, importSome(reopened))
					current(t, reopened)
					noError(t, reopened.Close())
				}
			}
			var err error
			diskfault.Run(t, func(op diskfault.Op) error {
				if op == diskfault.Sync {
					cutPower(s.last, want)
					synced = readFile(t, path)
				}
				return nil
			}, func() { err = job(f) })
			noError(t, err)
			cutPower(want)
		})
	}
}

func TestACommitThatWasCutOffIsSyncedBeforeTheNextBegins(t *testing.T) {
	s, path := newSample(t), newPath(t)
	unsealed := slices.Clone(s.image)
	clear(unsealed[512:pages.Size])
	clear(unsealed[pages.Size+512 : 2*pages.Size])
	for syncs, image := range [][]byte{s.image, unsealed} {
		writeFile(t, path, image)
		var ops []diskfault.Op
		var f *File
		var err error
		diskfault.Run(t, func(op diskfault.Op) error { ops = append(ops, op); return nil }, func() { f, err = Open(path, Options{}) })
		noError(t, err)
		if noError(t, f.Close()); !slices.Equal(ops, slices.Repeat([]diskfault.Op{diskfault.Sync}, syncs)) {
			t.Errorf("opening did %q, want %d syncs", ops, syncs)
		}
	}
}
