package render

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"
)

// Error prints an error with its place, its line with a caret, its hint and,
// for a failed assertion, the cause and the culprits.
func Error(w io.Writer, err error, o Options) {
	var b strings.Builder
	f := Describe(err)
	hints := f.Hint
	f.write(&b, o.paint(red, "error:"), o)
	if a := f.Assertion; a != nil {
		if a.Cause != nil {
			a.Cause.write(&b, o.paint(cyan, "cause:"), o)
			hints = strings.TrimSpace(a.Cause.Hint + "\n" + hints)
		}
		for _, culprit := range a.Culprits {
			var bindings []string
			for _, binding := range culprit {
				bindings = append(bindings, binding.Name+" = "+binding.Text)
			}
			fmt.Fprintln(&b, o.paint(cyan, "culprit:"), Safe(strings.Join(bindings, ", ")))
		}
		if a.More {
			fmt.Fprintln(&b, "and more")
		}
	}
	for hint := range strings.Lines(hints) {
		fmt.Fprintln(&b, o.paint(cyan, "hint:"), Safe(strings.TrimSuffix(hint, "\n")))
	}
	fmt.Fprint(w, b.String())
}

// Warning prints a warning on one line.
func Warning(w io.Writer, message string, o Options) {
	fmt.Fprintln(w, o.paint(yellow, "warning:"), Safe(message))
}

func (f *Fault) write(b *strings.Builder, label string, o Options) {
	fmt.Fprintln(b, label, o.paint(bold, Safe(f.Error())))
	if f.Line == 0 || strings.TrimSpace(f.Excerpt) == "" {
		return
	}
	number := strconv.Itoa(f.Line)
	margin := len(number) + len("  | ")
	room := 160
	if o.Width > 0 {
		room = max(o.Width-margin, 20)
	}
	line, caret := f.window(room)
	fmt.Fprintf(b, "%s%s\n", o.paint(faint, " "+number+" | "), line)
	fmt.Fprintf(b, "%s%*s%s\n", o.paint(faint, fmt.Sprintf("%*s", margin, "| ")), caret, "", o.paint(red, "^"))
}

// window returns the part of the excerpt around the fault that fits into room
// columns, and how many of them lie before the fault.
func (f *Fault) window(room int) (line string, caret int) {
	characters := []rune(f.Excerpt)
	at := min(max(f.Column-1-f.Skipped, 0), len(characters))
	show := func(part []rune) string { return Safe(strings.ReplaceAll(string(part), "\t", "    ")) }
	before, after := show(characters[:at]), show(characters[at:])
	if f.Skipped > 0 {
		before = "…" + before
	}
	roomBefore := room - max(min(runewidth.StringWidth(after), room/3), 1)
	if excess := runewidth.StringWidth(before) - roomBefore; excess > 0 {
		before = runewidth.TruncateLeft(before, excess+1, "…")
	}
	caret = runewidth.StringWidth(before)
	return before + runewidth.Truncate(after, room-caret, "…"), caret
}
