package builtin

import (
	"unicode/utf16"
	"unicode/utf8"
)

// Strings are kept as UTF-8, while GReQL's lengths and positions count UTF-16 units.

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// units returns the length of s in UTF-16.
func units(s string) int {
	n := 0
	for _, r := range s {
		n += utf16.RuneLen(r)
	}
	return n
}

// cutAtUnit splits s after n units, if it has that many. UTF-8 cannot hold half of a
// surrogate pair, so a cut through one leaves U+FFFD on each side.
func cutAtUnit(s string, n int) (before, after string, ok bool) {
	if n < 0 {
		return "", "", false
	}
	for i, r := range s {
		if n == 0 {
			return s[:i], s[i:], true
		}
		if n -= utf16.RuneLen(r); n < 0 {
			const half = string(utf8.RuneError)
			return s[:i] + half, half + s[i+utf8.RuneLen(r):], true
		}
	}
	return s, "", n == 0
}
