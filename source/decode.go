package source

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// maxText is the size of the largest query or script, after unpacking.
const maxText = 64 << 20

// ReadFile reads a query or script and decodes it as Decode does.
func ReadFile(path string) (*Text, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return Read(path, f)
}

// Decode turns the bytes of a file into text with "\n" for each line end. It
// reads all that NewReader does. Unmarked text that shows no sign of UTF-8 is
// taken for windows-1252, which covers ISO-8859-1, and Text.Warning says so.
func Decode(name string, data []byte) (*Text, error) {
	return Read(name, bytes.NewReader(data))
}

// Read reads a query or script to its end and decodes it as Decode does.
func Read(name string, r io.Reader) (*Text, error) {
	r, marked, err := NewReader(r)
	var data []byte
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(r, maxText+1))
	}
	if err != nil {
		return nil, &Error{File: name, Message: err.Error(), Err: err}
	}
	if len(data) > maxText {
		return nil, &Error{File: name, Message: fmt.Sprintf("the text is longer than the limit of %d MiB", maxText>>20)}
	}
	content := strings.ReplaceAll(strings.ReplaceAll(string(data), "\r\n", "\n"), "\r", "\n")
	text := &Text{Name: name, Content: content}
	if utf8.ValidString(content) {
		return text, nil
	}
	bad, mixed := firstInvalid(content)
	if marked || mixed {
		fault := text.Errorf(bad, "the byte 0x%02X is not valid UTF-8", content[bad])
		fault.Hint = "save the file as UTF-8"
		return nil, fault
	}
	text.Warning = text.Errorf(bad, "the text is not UTF-8, so it was read as windows-1252").Error()
	text.Content, err = charmap.Windows1252.NewDecoder().String(content)
	return text, err
}

// firstInvalid finds the first byte that is not UTF-8, and tells whether s
// also has characters beyond ASCII that are.
func firstInvalid(s string) (offset int, mixed bool) {
	offset = -1
	for i := 0; i < len(s); {
		r, size := utf8.DecodeRuneInString(s[i:])
		if size > 1 {
			mixed = true
		} else if r == utf8.RuneError && offset < 0 {
			offset = i
		}
		i += size
	}
	return offset, mixed
}
