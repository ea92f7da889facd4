package source

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// NewReader returns the text in r as a stream. It unpacks gzip, drops a
// byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. If the first bytes
// showed the encoding, marked is true; otherwise the bytes pass unchanged.
func NewReader(r io.Reader) (text io.Reader, marked bool, err error) {
	in := bufio.NewReader(r)
	head, err := peek(in)
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		var unpacked *gzip.Reader
		if unpacked, err = gzip.NewReader(in); err != nil {
			return nil, false, damagedGzip(err)
		}
		in = bufio.NewReader(gzipReader{unpacked})
		head, err = peek(in)
	}
	if err != nil {
		return nil, false, err
	}
	if bytes.HasPrefix(head, []byte("\xef\xbb\xbf")) {
		_, err = in.Discard(3)
		return in, true, err
	}
	if wide := wideEncoding(head); wide != nil {
		return wide.NewDecoder().Reader(in), true, nil
	}
	return in, false, nil
}

func peek(in *bufio.Reader) ([]byte, error) {
	head, err := in.Peek(4)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or by the
// zero bytes around a first character that is ASCII.
func wideEncoding(head []byte) encoding.Encoding {
	switch h := string(head); {
	case len(h) < 2:
		return nil
	case h == "\xff\xfe\x00\x00", h[0] != 0 && h[1:] == "\x00\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case h == "\x00\x00\xfe\xff", len(h) == 4 && h[:3] == "\x00\x00\x00" && h[3] != 0:
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case h[:2] == "\xff\xfe", h[0] != 0 && h[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case h[:2] == "\xfe\xff", h[0] == 0 && h[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// gzipReader says of each failure that it was the unpacking that failed.
type gzipReader struct{ io.Reader }

func (g gzipReader) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damagedGzip(err)
	}
	return n, err
}

func damagedGzip(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errors.New("the gzip data is cut off")
	}
	return fmt.Errorf("cannot unpack the gzip data: %w", err)
}
