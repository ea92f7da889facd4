package syntax

import (
	"iter"
	"strings"

	"github.com/tgdb/tgdb/import/internal/xmlscan"
)

// Tokens yields the targets in a reference's XML attribute, each with the class name that stands
// before it, if one does. EMF takes every token with a colon for such a name, and so loses ids.
func Tokens(value string, scope *xmlscan.Scope) iter.Seq2[string, string] {
	return func(yield func(token, class string) bool) {
		for token, rest := Field(value); token != ""; token, rest = Field(rest) {
			var class string
			if rest != "" && IsClassName(token, scope) {
				if next, after := Field(rest); strings.HasPrefix(next, "/") || strings.Contains(next, "#") {
					class, token, rest = token, next, after
				}
			}
			if !yield(token, class) {
				return
			}
		}
	}
}

// IsClassName reports whether a token has the form prefix:Class, with a prefix that is declared.
func IsClassName(token string, scope *xmlscan.Scope) bool {
	colon := strings.IndexByte(token, ':')
	if colon <= 0 || strings.ContainsAny(token, "#/") {
		return false
	}
	_, declared := scope.Lookup(token[:colon])
	return declared
}

// Field returns the first run of characters in text that holds no white space, and what follows it.
func Field[T string | []byte](text T) (field, rest T) {
	start := 0
	for start < len(text) && text[start] <= ' ' {
		start++
	}
	end := start
	for end < len(text) && text[end] > ' ' {
		end++
	}
	return text[start:end], text[end:]
}
