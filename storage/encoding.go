package storage

import (
	"encoding/binary"
	"hash/crc32"
	"math"

	"github.com/tgdb/tgdb/storage/internal/pages"
)

func checksum(data []byte) uint32 { return crc32.ChecksumIEEE(data) }

func appendNumbers(data []byte, numbers ...uint64) []byte {
	for _, n := range numbers {
		data = binary.AppendUvarint(data, n)
	}
	return data
}

func appendSpaces(data []byte, spaces []uint32) []byte {
	data = appendNumbers(data, uint64(len(spaces)))
	for _, space := range spaces {
		data = appendNumbers(data, uint64(space))
	}
	return data
}

// A decoder reads varints and bytes. After the first fault it yields zeros.
type decoder struct {
	rest   []byte
	failed bool
}

func (d *decoder) fail() { d.rest, d.failed = nil, true }

func (d *decoder) upTo(limit uint64) uint64 {
	n, size := binary.Uvarint(d.rest)
	if size <= 0 || n > limit {
		d.fail()
		return 0
	}
	d.rest = d.rest[size:]
	return n
}

func (d *decoder) uint64() uint64 { return d.upTo(math.MaxUint64) }
func (d *decoder) uint32() uint32 { return uint32(d.upTo(math.MaxUint32)) }

// count reads the length of a list, which cannot exceed the bytes left.
func (d *decoder) count() int { return int(d.upTo(uint64(len(d.rest)))) }

func (d *decoder) bytes(size uint64) []byte {
	if size > uint64(len(d.rest)) {
		d.fail()
		return nil
	}
	data := d.rest[:size:size]
	d.rest = d.rest[size:]
	return data
}

func (d *decoder) spaces() (spaces []uint32) {
	for range d.count() {
		spaces = append(spaces, d.uint32())
	}
	return spaces
}

// finish reports whether what was decoded was well formed and complete.
func (d *decoder) finish(what string) error {
	if d.failed || len(d.rest) > 0 {
		return pages.Damaged("%s is malformed", what)
	}
	return nil
}
