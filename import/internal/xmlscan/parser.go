package xmlscan

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"
)

// errShort says that the bytes at hand end inside a construct. Each construct
// is parsed whole or not at all, so it is simply tried again with more input.
var errShort = errors.New("more input is needed")

type syntaxError struct {
	offset        int64
	message, hint string
}

func (e *syntaxError) Error() string { return e.message }

// parser checks a document and fills batches with its tokens.
type parser struct {
	r       io.Reader
	size    int   // how much to read at a time
	readErr error // io.EOF once all has been read

	out  *batch
	in   []byte // out.input
	pos  int    // in[:pos] is done with
	base int64  // the offset of in[0]

	open       []openElement
	scope      *Scope
	rootSeen   bool
	afterStart bool // the last tag was a start tag
	xml11      bool

	pending       []byte // character data that a comment or CDATA section interrupted
	pendingOffset int64

	names    nameTable
	written  []writtenAttr // of the tag being read
	entities entityTable
}

type openElement struct {
	spelling *spelling
	name     *Name
	outer    *Scope
}

func newParser(r io.Reader, size int) *parser {
	return &parser{r: r, size: size, names: newNameTable()}
}

func (p *parser) errorf(i int, format string, args ...any) *syntaxError {
	return &syntaxError{offset: p.base + int64(i), message: fmt.Sprintf(format, args...)}
}

// unexpected reports the character at i, where something else was wanted.
func (p *parser) unexpected(i int, wanted string) error {
	if !utf8.FullRune(p.in[i:]) {
		return errShort
	}
	r, size := utf8.DecodeRune(p.in[i:])
	if r == utf8.RuneError && size == 1 {
		return p.notUTF8(i, p.in[i])
	}
	return p.errorf(i, "expected %s, found %q", wanted, r)
}

func (p *parser) notUTF8(i int, c byte) error {
	err := p.errorf(i, "the byte 0x%02X is not valid UTF-8", c)
	err.hint = `save the file as UTF-8, or name its encoding: <?xml version="1.0" encoding="windows-1252"?>`
	return err
}

// fill reads on into b, and parses all the constructs that are complete there.
func (p *parser) fill(b *batch) {
	rest := p.in[p.pos:]
	want := min(p.size+2*len(rest), MaxToken+1)
	b.input = append(slices.Grow(b.input[:0], want), rest...)
	b.decoded, b.tokens, b.attrs = b.decoded[:0], b.tokens[:0], b.attrs[:0]
	for len(b.input) < want && p.readErr == nil {
		var n int
		n, p.readErr = p.r.Read(b.input[len(b.input):want])
		b.input = b.input[:len(b.input)+n]
	}
	p.base += int64(p.pos)
	p.out, p.in, p.pos = b, b.input, 0

	for b.err == nil && p.pos < len(p.in) {
		spent := p.entities.spent
		if b.err = p.construct(); b.err != nil {
			p.entities.spent = spent
		}
	}
	if b.err == nil || errors.Is(b.err, errShort) {
		b.err = p.endOfInput()
	}
}

// endOfInput tells what it means that the bytes at hand are used up.
func (p *parser) endOfInput() error {
	switch {
	case len(p.in)-p.pos > MaxToken:
		return p.tooLong(p.pos)
	case !errors.Is(p.readErr, io.EOF):
		return p.readErr
	case p.pos < len(p.in) && p.in[p.pos] == '<':
		return p.errorf(p.pos, "the file ends inside this %s", describe(p.in[p.pos:]))
	case len(p.open) > 0:
		return p.errorf(len(p.in), "the file ends before </%s>", p.open[len(p.open)-1].name)
	case p.pos < len(p.in):
		return p.errorf(p.pos, "text stands outside the root element")
	case !p.rootSeen:
		return p.errorf(p.pos, "the file has no root element")
	}
	return io.EOF
}

func (p *parser) tooLong(i int) error {
	return p.errorf(i, "a tag or text is longer than the limit of %d MiB", MaxToken>>20)
}

func describe(markup []byte) string {
	switch {
	case hasPrefix(markup, "<!--"):
		return "comment"
	case hasPrefix(markup, "<!["):
		return "CDATA section"
	case hasPrefix(markup, "<!"):
		return "declaration"
	case hasPrefix(markup, "<?"):
		return "processing instruction"
	}
	return "tag"
}

func hasPrefix(b []byte, prefix string) bool {
	return len(b) >= len(prefix) && string(b[:len(prefix)]) == prefix
}

// construct parses the tag, text or other construct at pos, and moves past it.
func (p *parser) construct() error {
	if p.in[p.pos] != '<' {
		return p.text()
	}
	if p.pos+1 == len(p.in) {
		return errShort
	}
	switch p.in[p.pos+1] {
	case '/':
		return p.endTag()
	case '?':
		return p.instruction()
	case '!':
		return p.declaration()
	}
	return p.startTag()
}

func (p *parser) text() error {
	end := p.skipSpace(p.pos)
	if len(p.open) == 0 {
		if end > p.pos {
			p.pos = end
			return nil
		}
		if !utf8.FullRune(p.in[end:]) {
			return errShort
		}
		return p.errorf(end, "text stands outside the root element")
	}
	if end+1 < len(p.in) && p.in[end] == '<' && len(p.pending) == 0 {
		if c := p.in[end+1]; c != '!' && c != '?' && (c != '/' || !p.afterStart) {
			p.pos = end // mere indentation
			return nil
		}
	}
	value, end, err := p.value(p.pos, '<')
	if err != nil {
		return err
	}
	return p.addText(value, end)
}

// addText keeps character data until the next tag, and moves to end.
func (p *parser) addText(value []byte, end int) error {
	if len(p.pending) == 0 {
		p.pendingOffset = p.base + int64(p.pos)
	}
	if len(p.pending)+len(value) > MaxToken {
		return p.tooLong(int(p.pendingOffset - p.base))
	}
	p.pending = append(p.pending, value...)
	p.pos = end
	return nil
}

func (p *parser) flushText(keepSpace bool) {
	if keepSpace || len(bytes.TrimLeft(p.pending, " \t\r\n")) > 0 {
		from := len(p.out.decoded)
		p.out.decoded = append(p.out.decoded, p.pending...)
		text := slices.Clip(p.out.decoded[from:])
		p.out.tokens = append(p.out.tokens, Token{Kind: Text, Text: text, Offset: p.pendingOffset, Scope: p.scope})
	}
	p.pending = p.pending[:0]
}
