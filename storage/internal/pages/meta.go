// Package pages reads a bbolt file without trusting it.
//
// bbolt checksums only its meta pages and follows every other pointer and
// length blindly, through a memory map: one flipped bit can make it recurse
// for ever, allocate gigabytes or fault. This package reads the same B+trees
// with plain reads and checks each page first. It serves all lookups, and
// vouches for the pages that bbolt is about to rewrite.
package pages

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"io/fs"
)

// Size is the size of a page in every store, whatever the machine's own.
const Size = 4096

var (
	// ErrDamaged marks every failed check.
	ErrDamaged = errors.New("the store is damaged")
	// ErrForeign marks a file that never was a store.
	ErrForeign = errors.New("not a tgdb store")
)

// Damaged returns an error that wraps ErrDamaged.
func Damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}

// bbolt writes its structures as they lie in memory.
var native = binary.NativeEndian

const (
	headerSize = 16

	flagBranch   = 0x01
	flagLeaf     = 0x02
	flagMeta     = 0x04
	flagFreelist = 0x10

	boltMagic   = 0xED0CDAED
	boltVersion = 2

	// Offsets in a meta page.
	magicAt    = 16
	versionAt  = 20
	pageSizeAt = 24
	rootAt     = 32
	freelistAt = 48
	countAt    = 56
	txidAt     = 64
	checksumAt = 72
	metaEnd    = 80
)

// A File is one committed state of a bbolt file. It is safe for concurrent
// use, and valid for as long as the pages of that state are not reused.
type File struct {
	reader io.ReaderAt
	metas  [2 * Size]byte
	slot   int // the meta page in force

	root, freelist, count uint64

	branches branchCache
}

// Open reads the newest valid meta page of a file of the given length.
func Open(r io.ReaderAt, length int64) (*File, error) {
	f := &File{reader: r}
	if _, err := r.ReadAt(f.metas[:], 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	switch first, second := validMeta(f.meta(0)), validMeta(f.meta(1)); {
	case !first && !second:
		return nil, f.explainInvalidMetas(length)
	case !first, second && txid(f.meta(1)) > txid(f.meta(0)):
		f.slot = 1
	}
	meta := f.meta(f.slot)
	f.root, f.freelist, f.count = native.Uint64(meta[rootAt:]), native.Uint64(meta[freelistAt:]), native.Uint64(meta[countAt:])
	if native.Uint32(meta[pageSizeAt:]) != Size {
		return nil, fmt.Errorf("%w: it is another program's bbolt database", ErrForeign)
	}
	if f.count > uint64(length)/Size {
		return nil, Damaged("the file was cut short: it has %d of its %d bytes", length, f.count*Size)
	}
	return f, nil
}

// Uncached returns the same state, having forgotten the pages read so far.
func (f *File) Uncached() *File {
	return &File{reader: f.reader, metas: f.metas, slot: f.slot, root: f.root, freelist: f.freelist, count: f.count}
}

// SameCommit reports whether two states are those of one transaction.
func (f *File) SameCommit(other *File) bool {
	return bytes.Equal(f.meta(f.slot)[magicAt:metaEnd], other.meta(other.slot)[magicAt:metaEnd])
}

func (f *File) explainInvalidMetas(length int64) error {
	switch {
	case length == 0:
		return fmt.Errorf("%w: the file is empty", ErrForeign)
	case native.Uint32(f.meta(0)[magicAt:]) != boltMagic && native.Uint32(f.meta(1)[magicAt:]) != boltMagic:
		return ErrForeign
	}
	return Damaged("neither of its meta pages is valid")
}

func (f *File) meta(slot int) []byte { return f.metas[slot*Size:][:Size] }

func txid(meta []byte) uint64 { return native.Uint64(meta[txidAt:]) }

func validMeta(meta []byte) bool {
	sum := fnv.New64a()
	_, _ = sum.Write(meta[magicAt:checksumAt])
	return native.Uint32(meta[magicAt:]) == boltMagic &&
		native.Uint32(meta[versionAt:]) == boltVersion &&
		native.Uint64(meta[checksumAt:]) == sum.Sum64()
}

// TxID is the number of the bbolt transaction that wrote this state.
func (f *File) TxID() uint64 { return txid(f.meta(f.slot)) }

// Length is the number of bytes at the start of the file that this state spans.
func (f *File) Length() int64 { return int64(f.count) * Size }

// SpareDamaged reports whether the meta page that is not in force is invalid.
func (f *File) SpareDamaged() bool { return !validMeta(f.meta(1 - f.slot)) }

// FellBack reports whether the invalid meta page may have been the newer one.
// It was not if it still bears this state's seal.
func (f *File) FellBack() bool { return f.SpareDamaged() && !f.Sealed() }

// RestoreMetas writes this state's meta page over both, which takes back a
// later commit that has not reused any page of this state.
func (f *File) RestoreMetas(w io.WriterAt) error {
	for slot := range 2 {
		if _, err := w.WriteAt(f.metaFor(slot), int64(slot)*Size); err != nil {
			return err
		}
	}
	return nil
}

// metaFor returns the meta page in force as it would stand in a slot, unsealed.
func (f *File) metaFor(slot int) []byte {
	page := make([]byte, Size)
	native.PutUint64(page, uint64(slot))
	native.PutUint16(page[8:], flagMeta)
	copy(page[magicAt:], f.meta(f.slot)[magicAt:metaEnd])
	return page
}

// Image returns the bytes of a file that holds this state alone.
func (f *File) Image() (io.Reader, error) {
	_, sum, err := f.readFreelist()
	if err != nil {
		return nil, err
	}
	metas := append(f.metaFor(0), f.metaFor(1)...)
	copy(metas[Size+sealAt:], f.seal(sum)) // of two equal meta pages, the first is in force
	return io.MultiReader(bytes.NewReader(metas), io.NewSectionReader(f.reader, 2*Size, f.Length()-2*Size)), nil
}

// read fills buffer, starting at the beginning of a page.
func (f *File) read(buffer []byte, page uint64) error {
	if page < 2 || page >= f.count || uint64(len(buffer)) > (f.count-page)*Size {
		return Damaged("page %d lies outside the file", page)
	}
	_, err := f.reader.ReadAt(buffer, int64(page)*Size)
	if errors.Is(err, io.EOF) {
		return Damaged("the file was cut short at page %d", page)
	} else if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot read page %d of the store: %w", page, failure.Err)
	}
	return err
}

// span is the number of pages that hold size bytes.
func span(size uint64) uint64 { return (size + Size - 1) / Size }
