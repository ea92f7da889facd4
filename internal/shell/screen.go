package shell

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"strconv"
	"strings"
)

// filterOutput passes what the editor draws through adapt, until restore is
// called. The editor has no setting for its writer: it uses os.Stdout.
func filterOutput(colored bool) (restore func(), err error) {
	r, w, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	screen, done := os.Stdout, make(chan struct{})
	go func() {
		defer close(done)
		defer r.Close()
		adapt(screen, r, colored)
	}()
	os.Stdout = w
	return func() {
		os.Stdout = screen
		_ = w.Close()
		<-done
	}, nil
}

// adapt copies a drawing until it ends, and mends two things in it. "Cursor
// down" becomes "index", which scrolls in the last row, so the editor need not
// ask where the cursor is. And without colour, only inverse video is left of
// the editor's own styles, to mark the selected completion.
func adapt(screen io.Writer, drawing io.Reader, colored bool) {
	in, out := bufio.NewReaderSize(drawing, 64<<10), bufio.NewWriterSize(screen, 64<<10)
	defer out.Flush() //nolint:errcheck // a terminal that is gone also ends the input
	inverse := false
	for {
		if in.Buffered() == 0 {
			_ = out.Flush()
		}
		c, err := in.ReadByte()
		if err != nil {
			return
		}
		if next, _ := in.Peek(min(1, in.Buffered())); c != '\x1b' || string(next) != "[" {
			out.WriteByte(c)
			continue
		}
		switch parameters, final := controlSequence(in); {
		case final == "B":
			rows, _ := strconv.Atoi(cmp.Or(parameters, "1"))
			out.WriteString(strings.Repeat("\x1bD", max(rows, 0)))
		case final != "m" || colored:
			out.WriteString("\x1b[" + parameters + final)
		case parameters == "7", inverse && (parameters == "0" || parameters == "27"):
			inverse = parameters == "7"
			out.WriteString("\x1b[" + parameters + final)
		}
	}
}

// controlSequence reads from the "[" after an escape up to the final letter.
func controlSequence(in *bufio.Reader) (parameters, final string) {
	_, _ = in.Discard(1)
	for {
		c, err := in.ReadByte()
		switch {
		case err != nil:
			return parameters, ""
		case c < ' ' || c > '?':
			return parameters, string([]byte{c})
		}
		parameters += string(rune(c))
	}
}
