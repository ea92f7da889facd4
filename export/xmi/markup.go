package xmi

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/tgdb/tgdb/export/internal/emit"
)

const (
	xmiURI = "http://www.omg.org/XMI"
	xsiURI = "http://www.w3.org/2001/XMLSchema-instance"
)

// indentation is as deep as it gets, or the size of a file would be quadratic in its depth.
const indentation = "                                                                "

// markup writes nested elements.
type markup struct {
	text    []byte
	open    []string
	inTag   bool // the last start tag still takes attributes
	inText  bool // the innermost element has text, to which a line break would add
	version string
	lost    bool // a character could not be written
}

// start begins an element, with the names and values of its first attributes in turn.
func (m *markup) start(name string, attributes ...string) {
	if m.inTag {
		m.text = append(m.text, ">\n"...)
	}
	if !m.inText {
		m.indent()
	}
	m.text = append(append(m.text, '<'), name...)
	m.open, m.inTag, m.inText = append(m.open, name), true, false
	for ; len(attributes) > 0; attributes = attributes[2:] {
		m.attribute(attributes[0], attributes[1])
	}
}

func (m *markup) indent() {
	m.text = append(m.text, indentation[:min(2*len(m.open), len(indentation))]...)
}

func (m *markup) attribute(name, value string) {
	m.text = append(append(append(m.text, ' '), name...), `="`...)
	m.escape(value)
	m.text = append(m.text, '"')
}

// content writes text into the innermost element.
func (m *markup) content(text string) {
	if m.inTag {
		m.text = append(m.text, '>')
	}
	m.escape(text)
	m.inTag, m.inText = false, true
}

func (m *markup) end() {
	name := m.open[len(m.open)-1]
	m.open = m.open[:len(m.open)-1]
	if m.inTag {
		m.text = append(m.text, "/>\n"...)
	} else {
		if !m.inText {
			m.indent()
		}
		m.text = append(append(append(m.text, "</"...), name...), ">\n"...)
	}
	m.inTag, m.inText = false, false
}

func (m *markup) escape(text string) {
	for m.version == "1.1" {
		i := strings.IndexFunc(text, restricted)
		if i < 0 {
			break
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		m.plain(text[:i])
		m.text, text = fmt.Appendf(m.text, "&#x%X;", r), text[i+size:]
	}
	m.plain(text)
}

func (m *markup) plain(text string) {
	m.text, m.lost = emit.AppendXML(m.text, text), m.lost || !emit.FitsXML(text)
}

// restricted reports whether XML 1.1 keeps a character only as a reference.
func restricted(r rune) bool { return 0 < r && r < ' ' || 0x7F <= r && r <= 0x9F || r == 0x2028 }

// needsXML11 reports whether text has a character that XML 1.1 can hold and 1.0 cannot.
func needsXML11(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r < ' ' && r != 0 && emit.OutsideXML(r) })
}
