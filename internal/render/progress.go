package render

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/mattn/go-runewidth"
)

// Progress keeps one line of a terminal up to date during long work. It is for
// one goroutine at a time.
type Progress struct {
	w       io.Writer
	width   int // 0 if there is no terminal
	start   time.Time
	next    time.Time // of the next drawing
	visible bool
}

const (
	// Work that ends within this time shows no progress.
	progressDelay = 250 * time.Millisecond
	progressPause = 100 * time.Millisecond
)

// NewProgress returns a display on w, which stays silent unless w is a terminal.
func NewProgress(w io.Writer) *Progress {
	p := &Progress{w: w, start: time.Now()}
	p.next = p.start.Add(progressDelay)
	if !isDumb() {
		p.width, _ = terminalWidth(w)
	}
	return p
}

// Bytes returns a function that draws a bar, or just a size if the total is
// not positive. It is nil if there is no terminal.
func (p *Progress) Bytes(label string) func(done, total int64) {
	if p.width == 0 {
		return nil
	}
	return func(done, total int64) {
		const barWidth = 24
		switch {
		case !p.isDue():
		case total <= 0:
			p.draw(label + " " + Size(done))
		default:
			done = min(max(done, 0), total)
			full := int(barWidth * done / total)
			bar := strings.Repeat("█", full) + strings.Repeat("░", barWidth-full)
			p.draw(fmt.Sprintf("%s %s %3d%% of %s", label, bar, 100*done/total, Size(total)))
		}
	}
}

func (p *Progress) isDue() bool { return !time.Now().Before(p.next) }

func (p *Progress) draw(text string) {
	text = fmt.Sprintf("%.1fs %s", time.Since(p.start).Seconds(), Safe(text))
	fmt.Fprint(p.w, "\r"+runewidth.Truncate(text, p.width-1, "…")+"\x1b[K")
	p.visible, p.next = true, time.Now().Add(progressPause)
}

// Clear removes the line. Call it before anything else is printed.
func (p *Progress) Clear() {
	if p.visible {
		fmt.Fprint(p.w, "\r\x1b[K")
		p.visible = false
	}
}

// Above returns a writer that clears the line before it writes to w.
func (p *Progress) Above(w io.Writer) io.Writer { return clearingWriter{p, w} }

type clearingWriter struct {
	progress *Progress
	w        io.Writer
}

func (c clearingWriter) Write(text []byte) (int, error) {
	c.progress.Clear()
	return c.w.Write(text)
}
