package emit

import (
	"strings"
	"unicode/utf8"
)

// XMLDeclaration starts every XML file.
const XMLDeclaration = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"

// AppendXML appends text so that it reads back the same, in an attribute's
// value or as content. What XML 1.0 cannot hold becomes U+FFFD.
func AppendXML(dst []byte, text string) []byte {
	for _, r := range text {
		switch r {
		case '&':
			dst = append(dst, "&amp;"...)
		case '<':
			dst = append(dst, "&lt;"...)
		case '>':
			dst = append(dst, "&gt;"...)
		case '"':
			dst = append(dst, "&quot;"...)
		case '\t':
			dst = append(dst, "&#x9;"...)
		case '\n':
			dst = append(dst, "&#xA;"...)
		case '\r':
			dst = append(dst, "&#xD;"...)
		default:
			if OutsideXML(r) {
				r = utf8.RuneError
			}
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}

// FitsXML reports whether AppendXML keeps all of the text.
func FitsXML(text string) bool {
	return !strings.ContainsFunc(text, OutsideXML) && utf8.ValidString(text)
}

// OutsideXML reports whether XML 1.0 has no way to write a character.
func OutsideXML(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}

// XML writes markup and text in turn, starting with markup. It warns if
// some of the text is lost.
func (j *Job) XML(markupAndText ...string) {
	out := j.Out.AvailableBuffer()
	for i, part := range markupAndText {
		if i%2 == 0 {
			out = append(out, part...)
			continue
		}
		if out = AppendXML(out, part); !FitsXML(part) {
			j.Warn("XML cannot hold some characters of the text, so they became U+FFFD; a TG export keeps them")
		}
	}
	j.Out.Write(out)
}
