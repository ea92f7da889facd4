package render

import (
	"fmt"
	"io"
	"slices"
	"unicode/utf8"
)

// Safe returns text as one line that cannot drive a terminal: control
// characters, overrides of the writing direction, and bytes that are not UTF-8
// are written as escapes.
func Safe(text string) string {
	if isPlain(text) {
		return text
	}
	return string(appendSafe(nil, []byte(text), false))
}

// SafeWriter returns a writer that escapes as Safe does, but keeps lines and
// tabs. It holds back the start of a character until the rest is written.
func SafeWriter(w io.Writer) io.Writer { return &safeWriter{w: w} }

type safeWriter struct {
	w    io.Writer
	held []byte
}

func (s *safeWriter) Write(text []byte) (int, error) {
	all := slices.Concat(s.held, text)
	whole := len(all)
	for i := max(whole-utf8.UTFMax+1, 0); i < whole; i++ {
		if !utf8.FullRune(all[i:]) {
			whole = i
		}
	}
	s.held = all[whole:]
	if _, err := s.w.Write(appendSafe(nil, all[:whole], true)); err != nil {
		return 0, err
	}
	return len(text), nil
}

// isPlain reports whether text is all printable ASCII.
func isPlain[T string | []byte](text T) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

func isUnsafe(r rune) bool {
	return r < ' ' || r >= 0x7f && r <= 0x9f || // C0, DEL and C1
		r >= 0x2028 && r <= 0x202e || r >= 0x2066 && r <= 0x2069 // line separators; embeddings, overrides and isolates
}

func appendSafe(dst, text []byte, keepLayout bool) []byte {
	if isPlain(text) {
		return append(dst, text...)
	}
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		isLayout := r == '\n' || r == '\t' || r == '\r' && len(text) > 1 && text[1] == '\n'
		switch {
		case r == utf8.RuneError && size == 1:
			dst = fmt.Appendf(dst, `\x%02x`, text[0])
		case !isUnsafe(r) || keepLayout && isLayout:
			dst = append(dst, text[:size]...)
		default:
			dst = appendEscape(dst, r)
		}
		text = text[size:]
	}
	return dst
}

// appendEscape writes a character below U+10000 as both JSON and GReQL read it.
func appendEscape(dst []byte, r rune) []byte {
	switch r {
	case '\n':
		return append(dst, `\n`...)
	case '\r':
		return append(dst, `\r`...)
	case '\t':
		return append(dst, `\t`...)
	}
	return fmt.Appendf(dst, `\u%04x`, r)
}
