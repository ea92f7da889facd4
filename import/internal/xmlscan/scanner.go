// Package xmlscan reads XML 1.0 and 1.1 as a stream of tokens.
//
// It stands in for encoding/xml, whose tokeniser alone takes more than half the
// time that a whole import may. A parser on its own goroutine cuts the input
// into batches of tokens that point into the bytes read, and a few batches
// circulate between it and the Scanner, so a token costs no allocation.
//
// No DTD or external entity is ever loaded.
package xmlscan

import (
	"errors"
	"io"

	"github.com/tgdb/tgdb/source"
)

// The limits on a document.
const (
	MaxDepth      = 250_000  // elements within elements
	MaxToken      = 64 << 20 // bytes of one tag, text or comment
	maxNames      = 250_000  // different names and namespace declarations
	maxNameLength = 4096     // bytes
	maxNamespaces = 1000     // declarations in force at once
)

const (
	batchSize = 128 << 10
	batches   = 3
)

// Origin is where a document comes from. Its methods are called only from the
// goroutine that calls Next.
type Origin interface {
	// Errorf places a fault at an offset; a negative one means the whole document.
	Errorf(offset int64, format string, args ...any) *source.Error
	// Poll is called before each batch, and ends the scan by returning an error.
	Poll() error
}

// batch is a stretch of the input and the tokens found in it.
type batch struct {
	input   []byte
	decoded []byte // values that differ from their spelling in input
	tokens  []Token
	attrs   []Attr
	err     error // what follows the tokens
}

// Scanner yields the tokens of one document.
type Scanner struct {
	origin     Origin
	full, free chan *batch
	current    *batch
	next       int
	err        error
	closed     bool
}

// New starts scanning UTF-8 text, such as Decode returns. The Scanner closes r.
func New(r io.ReadCloser, origin Origin) *Scanner { return start(r, origin, batchSize) }

func start(r io.ReadCloser, origin Origin, size int) *Scanner {
	s := &Scanner{
		origin:  origin,
		full:    make(chan *batch, batches),
		free:    make(chan *batch, batches),
		current: &batch{},
	}
	for range batches - 1 {
		s.free <- &batch{}
	}
	go func() {
		defer close(s.full)
		defer func() { _ = r.Close() }()
		p := newParser(r, size)
		for b := range s.free {
			p.fill(b)
			last := b.err != nil
			s.full <- b
			if last {
				return
			}
		}
	}()
	return s
}

// Next returns the next token, which is valid until the following call, or
// io.EOF after a well-formed document.
func (s *Scanner) Next() (*Token, error) {
	for s.next == len(s.current.tokens) {
		if s.err == nil {
			s.err = s.advance()
		}
		if s.err != nil {
			return nil, s.err
		}
	}
	s.next++
	return &s.current.tokens[s.next-1], nil
}

func (s *Scanner) advance() error {
	if err := s.origin.Poll(); err != nil {
		return err
	}
	var fault *syntaxError
	switch err := s.current.err; {
	case err == nil:
		s.free <- s.current
		s.current, s.next = <-s.full, 0
		return nil
	case errors.Is(err, io.EOF):
		return io.EOF
	case errors.As(err, &fault):
		placed := s.origin.Errorf(fault.offset, "%s", fault.message)
		placed.Hint = fault.hint
		return placed
	default:
		return s.origin.Errorf(-1, "%w", err)
	}
}

// Skip discards the rest of the element whose Start was read last.
func (s *Scanner) Skip() error {
	for depth := 1; depth > 0; {
		t, err := s.Next()
		if err != nil {
			return err
		}
		switch t.Kind {
		case Start:
			depth++
		case End:
			depth--
		}
	}
	return nil
}

// Close stops the parser and waits for it. It may be called more than once.
func (s *Scanner) Close() {
	if s.closed {
		return
	}
	s.closed, s.err = true, io.ErrClosedPipe
	close(s.free)
	for b := range s.full {
		b.tokens = nil
	}
}
