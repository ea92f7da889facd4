package tg

import (
	"bufio"
	"errors"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/tgdb/tgdb/graph/tgvalue"
	"github.com/tgdb/tgdb/import/internal/load"
)

const (
	maxStatement = 256 << 20 // bytes up to a semicolon; a vertex lists all its incidences in one
	pollEvery    = 128 << 10 // bytes
)

// parser reads a file one statement at a time. Its first error stays in err,
// and after it every method does nothing, so callers check only where they loop.
type parser struct {
	tgvalue.Scanner
	job        *load.Job
	file       *load.File
	statements *bufio.Scanner
	statement  string
	base, next int64 // the offsets of this statement and the following one
	polled     int64
	guessed    bool // the warning about the encoding has been given
	err        error

	version int64
	pkg     string // the current package
}

func newParser(job *load.Job, file *load.File, text io.Reader) *parser {
	p := &parser{job: job, file: file, statements: bufio.NewScanner(text)}
	p.statements.Buffer(make([]byte, pollEvery), maxStatement)
	p.statements.Split(new(splitter).split)
	p.advance()
	return p
}

// splitter cuts after each semicolon that is outside strings and comments.
type splitter struct {
	seen                         int // how much of the unfinished statement it has looked at
	inString, inComment, escaped bool
}

func (s *splitter) split(data []byte, atEOF bool) (int, []byte, error) {
	for i := s.seen; i < len(data); i++ {
		switch c := data[i]; {
		case c == '\n' || c == '\r':
			*s = splitter{}
		case s.inComment:
		case s.inString:
			s.inString, s.escaped = s.escaped || c != '"', !s.escaped && c == '\\'
		case c == '"':
			s.inString = true
		case c == '/':
			s.inComment = i > 0 && data[i-1] == '/'
		case c == ';':
			s.seen = 0
			return i + 1, data[:i+1], nil
		}
	}
	if s.seen = len(data); atEOF && len(data) > 0 {
		s.seen = 0
		return len(data), data, nil
	}
	return 0, nil, nil
}

// advance moves to the next statement. At the end of the file it has no tokens.
func (p *parser) advance() {
	p.base, p.statement = p.next, ""
	if p.statements.Scan() {
		p.statement = p.statements.Text()
		p.next += int64(len(p.statement))
	}
	if err := p.statements.Err(); errors.Is(err, bufio.ErrTooLong) {
		p.failAt(p.base, "a statement is longer than the limit of %d MiB", maxStatement>>20)
	} else if err != nil {
		p.failAt(-1, "%w", err)
	}
	if !utf8.ValidString(p.statement) {
		p.guessEncoding()
	}
	p.Reset(p.statement)
	if p.next-p.polled >= pollEvery {
		p.polled = p.next
		p.fail(p.job.Poll())
	}
}

// guessEncoding copes with a file that was edited by hand: TG itself is ASCII.
func (p *parser) guessEncoding() {
	if !p.guessed {
		p.guessed = true
		at := p.base + int64(strings.IndexRune(p.statement, utf8.RuneError))
		p.fail(p.job.Warn(p.file, at, "the text is not UTF-8, so it was read as windows-1252"))
	}
	var err error
	p.statement, err = charmap.Windows1252.NewDecoder().String(p.statement)
	p.fail(err)
}

func (p *parser) ok() bool { return p.err == nil }

// here returns the offset of the current token in the file.
func (p *parser) here() int64 { return min(p.base+int64(p.Offset()), p.next) }

// fail keeps the first error, placing one from the scanner in the file.
func (p *parser) fail(err error) {
	if err == nil || p.err != nil {
		return
	}
	if fault, ok := errors.AsType[*tgvalue.Error](err); ok {
		err = p.file.Errorf(min(p.base+int64(fault.Offset), p.next), "%s", fault.Message)
	}
	p.err = err
}

func (p *parser) failAt(offset int64, format string, args ...any) {
	if p.ok() {
		p.err = p.file.Errorf(offset, format, args...)
	}
}

// check places an error of the builder.
func (p *parser) check(offset int64, err error) {
	if err != nil {
		p.failAt(offset, "%w", err)
	}
}

func (p *parser) expect(token string) {
	if !p.Accept(token) {
		p.fail(p.Unexpected(strconv.Quote(token)))
	}
}

// end passes the semicolon after a statement.
func (p *parser) end() {
	if p.expect(";"); p.ok() {
		p.advance()
	}
}

func (p *parser) name(wanted string) string {
	name, err := p.Name(wanted)
	p.fail(err)
	return name
}

func (p *parser) quoted() string {
	text, err := p.Quoted()
	p.fail(err)
	return text
}

func (p *parser) atString() bool { return p.ok() && strings.HasPrefix(p.Token(), `"`) }

// number reads a whole number between two bounds.
func (p *parser) number(wanted string, low, high int64) int64 {
	n, err := strconv.ParseInt(p.Token(), 10, 64)
	switch {
	case err != nil:
		p.fail(p.Unexpected(wanted))
	case n < low || n > high:
		p.failAt(p.here(), "expected %s from %d to %d, found %d", wanted, low, high, n)
	default:
		p.Next()
		return n
	}
	return low
}

// list reads items between commas.
func (p *parser) list(item func()) {
	for item(); p.ok() && p.Accept(","); {
		item()
	}
}

// qualifiedName reads a name and makes it absolute.
func (p *parser) qualifiedName(wanted string) string { return qualify(p.pkg, p.name(wanted)) }

func qualify(pkg, name string) string {
	if pkg == "" || strings.Contains(name, ".") {
		return strings.TrimPrefix(name, ".")
	}
	return pkg + "." + name
}

// packageLine reads the rest of a statement that sets the current package.
func (p *parser) packageLine() {
	if p.pkg = ""; p.Token() != ";" {
		p.pkg = p.qualifiedName("a package")
	}
}
