package render

import (
	"context"
	"io"
)

// An output gathers text and writes it in large pieces. It keeps its first
// error, which may be its context's.
type output struct {
	ctx context.Context
	w   io.Writer // nil keeps everything in buf
	buf []byte
	err error
}

const pieceSize = 64 << 10

// newOutput returns an output for text that is short enough to need no context.
func newOutput(w io.Writer) *output { return &output{ctx: context.Background(), w: w} }

func (o *output) write(text string) { o.buf = append(o.buf, text...) }

// more writes out a full buffer, and reports whether it is worth going on.
func (o *output) more() bool {
	if len(o.buf) >= pieceSize && o.w != nil {
		return o.flush() == nil
	}
	return o.err == nil
}

func (o *output) flush() error {
	o.fail(o.ctx.Err())
	if o.err == nil && len(o.buf) > 0 {
		_, o.err = o.w.Write(o.buf)
	}
	o.buf = o.buf[:0]
	return o.err
}

func (o *output) fail(err error) {
	if o.err == nil {
		o.err = err
	}
}
