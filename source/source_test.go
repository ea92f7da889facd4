package source_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tgdb/tgdb/source"
)

func TestErrorf(t *testing.T) {
	text := &source.Text{Name: "q", Content: "one\nzwölf x\n"}
	for _, c := range []struct {
		offset        int
		want, excerpt string
	}{
		{-5, "q:1:1: EOF", "one"},
		{3, "q:1:4: EOF", "one"},
		{7, "q:2:3: EOF", "zwölf x"},
		{11, "q:2:7: EOF", "zwölf x"},
		{99, "q:3:1: EOF", ""},
	} {
		err := text.Errorf(c.offset, "%w", io.EOF)
		if err.Error() != c.want || err.Excerpt != c.excerpt || !errors.Is(err, io.EOF) {
			t.Errorf("offset %d: got %q in %q, want %q in %q", c.offset, err, err.Excerpt, c.want, c.excerpt)
		}
	}
}

func TestExcerptOfLongLine(t *testing.T) {
	side := strings.Repeat("é", 5000)
	err := (&source.Text{Content: side + "!" + side}).Errorf(len(side), "here")
	if len(err.Excerpt) > 2100 || []rune(err.Excerpt)[err.Column-1-err.Skipped] != '!' {
		t.Errorf("column %d, skipped %d, %d bytes", err.Column, err.Skipped, len(err.Excerpt))
	}
}

func TestNearest(t *testing.T) {
	names := []string{"Block", "Const", "count", "org.Person", "id", "position"}
	for name, want := range map[string]string{
		"Blok": "Block", "block": "Block", "Cnost": "Const", "Persn": "org.Person",
		"postoin": "position", "x": "", "Zebra": "", "": "",
	} {
		if got := source.Nearest(name, names); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", name, got, want)
		}
	}
}

func zipped(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write(data)
	_ = w.Close()
	return out.Bytes()
}

func TestDecode(t *testing.T) {
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8":        unicode.UTF8,
		"UTF-8 BOM":    unicode.UTF8BOM,
		"UTF-16LE BOM": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE BOM": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE":     unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":     unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE BOM": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE":     utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
		"windows-1252": charmap.Windows1252,
	} {
		data, err := enc.NewEncoder().Bytes([]byte("a\r\nGrüße €\rb\n"))
		if err != nil {
			t.Fatal(err)
		}
		for _, data := range [][]byte{data, zipped(data)} {
			text, err := source.Decode("f", data)
			if err != nil || text.Content != "a\nGrüße €\nb\n" || (text.Warning != "") != (name == "windows-1252") {
				t.Errorf("%s: got %+v, %v", name, text, err)
			}
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	for data, want := range map[string]string{
		"ü\n\xfc":                                "f:2:1: the byte 0xFC is not valid UTF-8",
		string(zipped([]byte("some text"))[:15]): "f: the gzip data is cut off",
		strings.Repeat(string(zipped(bytes.Repeat([]byte(" "), 1<<20))), 65): "f: the text is longer than the limit of 64 MiB",
	} {
		if _, err := source.Decode("f", []byte(data)); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00\r\x00"), 1)
	f.Add(zipped([]byte("Gr\xfc\xdfe")), 3)
	f.Fuzz(func(t *testing.T, data []byte, offset int) {
		text, err := source.Decode("f", data)
		if err != nil {
			return
		}
		if !utf8.ValidString(text.Content) || strings.Contains(text.Content, "\r") {
			t.Fatalf("decoded to %q", text.Content)
		}
		if e := text.Errorf(offset, "x"); e.Column-1-e.Skipped > utf8.RuneCountInString(e.Excerpt) {
			t.Fatalf("the column is outside the excerpt: %+v", e)
		}
	})
}

func TestPartOfAFileKeepsItsLineNumbers(t *testing.T) {
	text := &source.Text{Name: "f", Content: "a\nbc", LinesBefore: 10}
	if got := text.Errorf(3, "x").Error(); got != "f:12:2: x" {
		t.Errorf("got %s", got)
	}
}
