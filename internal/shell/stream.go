package shell

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"unicode/utf8"

	"github.com/tgdb/tgdb/source"
)

// maxInput is the size of the longest line, and of the longest statement.
const maxInput = 64 << 20

var errTooLong = fmt.Errorf("a statement is longer than the limit of %d MiB", maxInput>>20)

// runStream runs each input of a pipe as soon as it is complete.
func (s *shell) runStream(ctx context.Context) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()
	lines := newLineReader(ctx, s.Stdin, s.warn)
	split := &splitter{name: "stdin", dialect: s.Session.Dialect}
	for {
		text, err := lines.next()
		if errors.Is(err, io.EOF) {
			return s.runAll(ctx, split.finish())
		} else if err != nil {
			return err
		}
		for line := range strings.SplitSeq(text, "\n") {
			if err := s.runAll(ctx, split.add(line)); err != nil {
				return err
			}
		}
		if split.text.Len() > maxInput {
			return errTooLong
		}
	}
}

// A lineReader decodes a stream line by line, and never waits for more than a line.
type lineReader struct {
	stream  *bufio.Reader
	scanner *bufio.Scanner
	warn    func(string) // nil once it has been used
}

// newLineReader returns a reader whose waits end when ctx does.
func newLineReader(ctx context.Context, stream io.Reader, warn func(string)) *lineReader {
	r, w := io.Pipe()
	context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(w, stream)
		w.CloseWithError(err)
	}()
	return &lineReader{stream: bufio.NewReader(r), warn: warn}
}

// next returns a line without its end. A carriage return inside it becomes "\n".
func (r *lineReader) next() (string, error) {
	if r.scanner == nil {
		if err := r.start(); err != nil {
			return "", err
		}
	}
	more := r.scanner.Scan()
	switch err := r.scanner.Err(); { // A line that an error cut short must not run.
	case errors.Is(err, bufio.ErrTooLong):
		return "", errTooLong
	case err != nil:
		return "", err
	case !more:
		return "", io.EOF
	case utf8.Valid(r.scanner.Bytes()):
		return strings.ReplaceAll(r.scanner.Text(), "\r", "\n"), nil
	}
	text, err := source.Decode("stdin", r.scanner.Bytes())
	if err != nil {
		return "", errors.New("stdin: a line is not valid UTF-8")
	}
	if r.warn != nil {
		r.warn("stdin: the text is not UTF-8, so it was read as windows-1252")
		r.warn = nil
	}
	return text.Content, nil
}

func (r *lineReader) start() error {
	if _, err := r.stream.Peek(1); err != nil {
		return err
	}
	var text io.Reader = r.stream
	// Telling the encoding takes four bytes, and a short first line may be all that comes for now.
	if head, _ := r.stream.Peek(r.stream.Buffered()); len(head) >= 4 || head[len(head)-1] != '\n' {
		var err error
		if text, _, err = source.NewReader(r.stream); err != nil {
			return err
		}
	}
	r.scanner = bufio.NewScanner(text)
	r.scanner.Buffer(nil, maxInput)
	return nil
}
