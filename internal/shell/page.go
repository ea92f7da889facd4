package shell

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/tgdb/tgdb/internal/render"
)

// A page collects text for people, such as help.
type page struct {
	strings.Builder
	palette
	out   io.Writer
	width int
}

func (s *shell) newPage() *page {
	o := s.style(s.Stdout)
	return &page{palette: palette(o.Color), out: s.Stdout, width: min(max(cmp.Or(o.Width, 80), 40), 100)}
}

func (p *page) line(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

// code returns a line of GReQL, GReTL or TG, safe to print and highlighted.
func (p *page) code(line string) string { return p.highlight(render.Safe(line)) }

// wrap adds an indented paragraph.
func (p *page) wrap(indent, paragraph string) {
	for line := range strings.SplitSeq(text.WrapSoft(render.Safe(paragraph), p.width-len(indent)-1), "\n") {
		p.line("%s%s", indent, strings.TrimRight(line, " "))
	}
}

func (p *page) print() error {
	_, err := io.WriteString(p.out, p.String())
	p.Reset()
	return err
}
