package run

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"

	"github.com/vmihailenco/msgpack/v5"
)

// Decoder reads what an Encoder wrote. It checks every length against the bytes that are left, so a
// damaged record cannot make it allocate much, and raises damage instead of returning errors.
type Decoder struct {
	record  []byte
	rest    bytes.Reader
	msgpack *msgpack.Decoder
}

// Decode passes a record to decode, which must read all of it.
func Decode(record []byte, decode func(*Decoder)) error {
	d := &Decoder{record: record, msgpack: msgpack.GetDecoder()}
	defer msgpack.PutDecoder(d.msgpack)
	d.rest.Reset(record)
	d.msgpack.Reset(&d.rest) // a bytes.Reader is not buffered again, so rest stays exact
	return Catch(func() error {
		decode(d)
		if d.rest.Len() > 0 {
			Damaged("%d bytes follow the end", d.rest.Len())
		}
		return nil
	})
}

func must[T any](value T, err error) T {
	if err != nil {
		Damaged("%v", err)
	}
	return value
}

func (d *Decoder) length(n int) int {
	if n < 0 || n > d.rest.Len() {
		Damaged("a length of %d passes the end", n)
	}
	return n
}

// Array starts an array, and returns its length.
func (d *Decoder) Array() int { return d.length(must(d.msgpack.DecodeArrayLen())) }

// Fields starts an array that must have n items.
func (d *Decoder) Fields(n int) {
	if found := d.Array(); found != n {
		Damaged("%d fields stand where %d belong", found, n)
	}
}

// Int reads an integer.
func (d *Decoder) Int() int64 { return must(d.msgpack.DecodeInt64()) }

// Uint32 reads an integer that must fit 32 bits without a sign.
func (d *Decoder) Uint32() uint32 { return narrow(uint64(d.Int())) }

func narrow(n uint64) uint32 {
	if n > math.MaxUint32 {
		Damaged("the number %d is out of range", n)
	}
	return uint32(n)
}

// Float reads a float.
func (d *Decoder) Float() float64 { return must(d.msgpack.DecodeFloat64()) }

// Bool reads a Boolean.
func (d *Decoder) Bool() bool { return must(d.msgpack.DecodeBool()) }

// String reads a string.
func (d *Decoder) String() string { return string(d.bytes()) }

func (d *Decoder) bytes() []byte {
	n := d.length(must(d.msgpack.DecodeBytesLen()))
	end := must(d.rest.Seek(int64(n), io.SeekCurrent))
	return d.record[int(end)-n : end]
}

// Bytes reads a bin. The bytes are those of the record, and may be kept.
func (d *Decoder) Bytes() []byte { return d.bytes() }

// Unpack returns a reader of the varints in a part of a bin.
func Unpack(data []byte) Packed { return Packed{data: data} }

// Packed reads a bin that was written with Pack.
func (d *Decoder) Packed() Packed { return Packed{data: d.bytes()} }

// ReadList reads what WriteList wrote. An empty list is nil.
func ReadList[T any](d *Decoder, read func(*Decoder) T) []T {
	var list []T
	for range d.Array() {
		list = append(list, read(d))
	}
	return list
}

// Packed reads the varints of one bin.
type Packed struct {
	data []byte
	at   int
}

// Left returns the number of unread bytes.
func (p *Packed) Left() int { return len(p.data) - p.at }

// Byte reads one byte.
func (p *Packed) Byte() byte {
	if p.at >= len(p.data) {
		p.truncated()
	}
	p.at++
	return p.data[p.at-1]
}

//go:noinline
func (p *Packed) truncated() { Damaged("packed numbers end early") }

// Uint64 reads an unsigned varint.
func (p *Packed) Uint64() uint64 {
	n, size := binary.Uvarint(p.data[p.at:])
	if size <= 0 {
		p.truncated()
	}
	p.at += size
	return n
}

// Uint32 reads an unsigned varint that must fit 32 bits.
func (p *Packed) Uint32() uint32 {
	if rest := p.data[p.at:]; len(rest) >= 3 {
		switch a, b, c := uint32(rest[0]), uint32(rest[1]), uint32(rest[2]); {
		case a < 0x80:
			p.at++
			return a
		case b < 0x80:
			p.at += 2
			return a&0x7f | b<<7
		case c < 0x80:
			p.at += 3
			return a&0x7f | (b&0x7f)<<7 | c<<14
		}
	}
	return narrow(p.Uint64())
}

// Delta reads what PackDelta wrote against the same base.
func (p *Packed) Delta(base uint32) uint32 {
	n := p.Uint32()
	return base + (n>>1 ^ -(n & 1))
}

// Count reads the number of things that follow, each of which takes at least a byte.
func (p *Packed) Count() int {
	n := p.Uint32()
	if int64(n) > int64(p.Left()) {
		p.truncated()
	}
	return int(n)
}

// Text reads what PackText wrote. The bytes are those of the record.
func (p *Packed) Text() []byte {
	n := p.Count()
	p.at += n
	return p.data[p.at-n : p.at]
}

// End checks that everything was read.
func (p *Packed) End() {
	if p.Left() > 0 {
		Damaged("%d packed bytes follow the end", p.Left())
	}
}
