package load

import (
	"bytes"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/tgdb/tgdb/source"
)

// reach is how many bytes around a fault are kept for its excerpt.
const reach = 1024

// Errorf returns an error at an offset of Text; a negative one means the whole
// file. Calls with rising offsets read the file only once between them.
func (f *File) Errorf(offset int64, format string, args ...any) *source.Error {
	if offset >= 0 && (f.locator == nil || offset < f.locator.base) {
		f.locator.close()
		f.locator = nil
		if text, err := f.Text(); err == nil {
			f.locator = &locator{text: text}
		}
	}
	l := f.locator
	if offset < 0 || l == nil || !l.moveTo(offset) {
		fault := (&source.Text{Name: f.Name}).Errorf(0, format, args...)
		fault.Line, fault.Column = 0, 0
		return fault
	}
	fault := (&source.Text{Name: f.Name, Content: string(l.window)}).Errorf(int(offset-l.base), format, args...)
	if fault.Line == 1 {
		fault.Column += l.columns
		fault.Skipped += l.columns
	}
	fault.Line += l.lines
	return fault
}

// locator slides a window over a text, and counts what it has left behind.
type locator struct {
	text           io.ReadCloser
	ended          bool
	window         []byte
	base           int64 // the offset of the window
	lines, columns int   // before the window
}

func (l *locator) close() {
	if l != nil {
		_ = l.text.Close()
	}
}

// moveTo puts the window around an offset, and reports whether the text reaches it.
func (l *locator) moveTo(offset int64) bool {
	for !l.ended && l.base+int64(len(l.window)) < offset+reach {
		l.drop(int(min(offset-l.base, int64(len(l.window))) - reach))
		l.extend()
	}
	return offset <= l.base+int64(len(l.window))
}

func (l *locator) drop(n int) {
	if n <= 0 {
		return
	}
	for back := 1; back < utf8.UTFMax && n > 0 && !utf8.RuneStart(l.window[n]); back++ {
		n--
	}
	gone := l.window[:n]
	if last := bytes.LastIndexByte(gone, '\n'); last >= 0 {
		l.lines += bytes.Count(gone, []byte{'\n'})
		l.columns, gone = 0, gone[last+1:]
	}
	l.columns += utf8.RuneCount(gone)
	l.base += int64(n)
	l.window = slices.Delete(l.window, 0, n)
}

// extend reads on, and makes a line end of each carriage return that stands alone.
func (l *locator) extend() {
	const step = 32 << 10
	old := len(l.window)
	l.window = slices.Grow(l.window, step)
	n, err := l.text.Read(l.window[old : old+step])
	l.window, l.ended = l.window[:old+n], err != nil
	for rest := l.window[max(old-1, 0):]; ; {
		i := bytes.IndexByte(rest, '\r')
		if i < 0 || i == len(rest)-1 {
			return
		}
		if rest[i+1] != '\n' {
			rest[i] = '\n'
		}
		rest = rest[i+1:]
	}
}
