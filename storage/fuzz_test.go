package storage

import (
	"bytes"
	"encoding/binary"
	"errors"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/tgdb/tgdb/storage/internal/pages"
)

// roundTrips checks that whatever decodes is encoded so as to decode the same.
func roundTrips[T any](t *testing.T, data []byte, decode func([]byte) (T, error), encode func(T) []byte) {
	first, err := decode(data)
	if errors.Is(err, ErrNewerFormat) || refused(t, err) {
		return
	}
	if second, err := decode(encode(first)); err != nil || !reflect.DeepEqual(first, second) {
		t.Fatalf("%+v came back as %+v: %v", first, second, err)
	}
}

func FuzzRoot(f *testing.F) {
	record := stateOf(f, newSample(f).image).encode()
	f.Add(record[:len(record)-4])
	f.Fuzz(func(t *testing.T, data []byte) {
		roundTrips(t, binary.BigEndian.AppendUint32(slices.Clip(data), checksum(data)), decodeRoot, root.encode)
	})
}

func FuzzChangeSet(f *testing.F) {
	f.Add(changeSet{[]uint32{1}, []uint32{2, 300}, []record{{Key{}, []byte("value"), true}, {key: Key{1, 2, 3}}}}.encode())
	f.Fuzz(func(t *testing.T, data []byte) { roundTrips(t, data, decodeChangeSet, changeSet.encode) })
}

func FuzzLogEntry(f *testing.F) {
	f.Add(Commit{Number: 3, Time: time.Unix(1e9, 7), Command: "import", Created: 5, Undoes: 2}.encode())
	f.Fuzz(func(t *testing.T, data []byte) { roundTrips(t, data, decodeCommit, Commit.encode) })
}

// FuzzDamagedFile overwrites two places of a real store.
func FuzzDamagedFile(f *testing.F) {
	s, path := newSample(f), filepath.Join(quickDir(f), "damaged")
	f.Add(uint8(3), uint16(10), []byte{0xff, 0xff}, uint8(0), uint16(512), []byte{0})
	f.Add(uint8(9), uint16(24), []byte{9, 0, 0, 0}, uint8(1), uint16(64), []byte{1})
	f.Fuzz(func(t *testing.T, page uint8, at uint16, patch []byte, page2 uint8, at2 uint16, patch2 []byte) {
		image := slices.Clone(s.image)
		copy(image[(int(page)*pages.Size+int(at%pages.Size))%len(image):], patch)
		copy(image[(int(page2)*pages.Size+int(at2%pages.Size))%len(image):], patch2)
		if !bytes.Equal(image, s.image) {
			s.survives(t, path, image)
		}
	})
}
