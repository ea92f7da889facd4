package xmlscan

import (
	"bytes"
	"slices"
	"unicode/utf8"
)

// The line ends that XML 1.1 adds.
const (
	nextLine      = "\u0085"
	lineSeparator = "\u2028"
)

// context says where characters stand, which decides how they are read.
type context uint8

const (
	inText      context = iota
	inAttribute         // white space becomes spaces
	inLiteral           // a CDATA section or comment, without references
)

func (p *parser) skipSpace(i int) int {
	for in := p.in; i < len(in); {
		switch c := in[i]; {
		case c == ' ' || c == '\n' || c == '\t' || c == '\r':
			i++
		case c < utf8.RuneSelf || p.lineEnd11(in[i:]) == 0:
			return i
		default:
			i += p.lineEnd11(in[i:])
		}
	}
	return i
}

// lineEnd11 returns the length of the XML 1.1 line end that b starts with, or 0.
func (p *parser) lineEnd11(b []byte) int {
	switch {
	case p.xml11 && hasPrefix(b, nextLine):
		return len(nextLine)
	case p.xml11 && hasPrefix(b, lineSeparator):
		return len(lineSeparator)
	}
	return 0
}

// value reads from an index up to stop, which is "<" after text and the quote
// after an attribute's value. It returns the index of stop.
func (p *parser) value(from int, stop byte) ([]byte, int, error) {
	in := p.in
	for i := from; i < len(in); i++ {
		c := in[i]
		if c == stop {
			return in[from:i:i], i, nil
		}
		if c-' ' >= utf8.RuneSelf-' ' || c == '&' || c == '<' || c == ']' {
			break
		}
	}
	length := bytes.IndexByte(in[from:], stop)
	if length < 0 {
		return nil, 0, errShort
	}
	where := inAttribute
	if stop == '<' {
		where = inText
	}
	value, err := p.decode(from, from+length, where)
	return value, from + length, err
}

// decode returns what in[from:to] stands for.
func (p *parser) decode(from, to int, where context) ([]byte, error) {
	start := len(p.out.decoded)
	for i := from; i < to; {
		n, err := p.decodeNext(p.in[i:to], i, where)
		if err != nil {
			return nil, err
		}
		i += n
	}
	return slices.Clip(p.out.decoded[start:]), nil
}

// decodeNext appends to the batch what the start of b stands for, and returns
// how many bytes that took. A fault is placed at the index at.
func (p *parser) decodeNext(b []byte, at int, where context) (int, error) {
	n := 0
	for n < len(b) && b[n]-' ' < utf8.RuneSelf-' ' && b[n] != '&' && b[n] != '<' && b[n] != ']' {
		n++
	}
	if n > 0 {
		p.out.decoded = append(p.out.decoded, b[:n]...)
		return n, nil
	}
	r, n := utf8.DecodeRune(b)
	switch {
	case r == '&' && where != inLiteral:
		return p.reference(b, at, where)
	case r == '<' && where != inLiteral:
		return 0, p.errorf(at, `"<" must be written as &lt; in a value; is a closing quote missing?`)
	case where == inText && hasPrefix(b, "]]>"):
		return 0, p.errorf(at, `"]]>" must be written as ]]&gt; in text`)
	case r == utf8.RuneError && n == 1:
		return 0, p.notUTF8(at, b[0])
	case !isChar(r):
		return 0, p.errorf(at, "the character %U is not allowed in XML", r)
	case hasPrefix(b, "\r\n"):
		r, n = '\n', 2
	case p.xml11 && hasPrefix(b, "\r"+nextLine):
		r, n = '\n', 1+len(nextLine)
	case r == '\r' || p.lineEnd11(b) > 0:
		r = '\n'
	}
	if where == inAttribute && (r == '\n' || r == '\t') {
		r = ' '
	}
	p.out.decoded = utf8.AppendRune(p.out.decoded, r)
	return n, nil
}

// isChar is the production Char of XML 1.0.
func isChar(r rune) bool {
	if r < ' ' {
		return r == '\t' || r == '\n' || r == '\r'
	}
	return utf8.ValidRune(r) && r != 0xFFFE && r != 0xFFFF
}
