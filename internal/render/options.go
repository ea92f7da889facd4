// Package render prints results, reports and errors: as tables for people, and
// as JSON, JSON Lines or CSV for programs. No format lets a control character
// in the data reach a terminal.
package render

import (
	"fmt"
	"io"
	"os"
	"slices"

	"golang.org/x/term"
)

// A Format is a way to print a result.
type Format uint8

// The formats.
const (
	Table Format = iota
	JSON
	JSONL
	CSV
)

var formatNames = [...]string{Table: "table", JSON: "json", JSONL: "jsonl", CSV: "csv"}

// ParseFormat returns the format of that name.
func ParseFormat(name string) (Format, error) {
	if i := slices.Index(formatNames[:], name); i >= 0 {
		return Format(i), nil
	}
	return Table, fmt.Errorf("unknown format %q: choose table, json, jsonl or csv", name)
}

func (f Format) String() string { return formatNames[f] }

// Options say how to print. The zero Options print whole tables without colour.
type Options struct {
	Format  Format
	Color   bool
	Width   int // in columns, which a table is cut to fit; 0 is no limit
	MaxRows int // of a result's table, which then counts the rest; 0 is no limit
}

// For returns the options that suit w: for a terminal its width, a screenful
// of rows, and colour unless NO_COLOR is set.
func For(w io.Writer) Options {
	width, ok := terminalWidth(w)
	if !ok {
		return Options{}
	}
	return Options{Color: os.Getenv("NO_COLOR") == "" && !isDumb(), Width: width, MaxRows: 40}
}

// IsTerminal reports whether w is a terminal.
func IsTerminal(w io.Writer) bool {
	_, ok := terminalWidth(w)
	return ok
}

func isDumb() bool { return os.Getenv("TERM") == "dumb" }

func terminalWidth(w io.Writer) (width int, isTerminal bool) {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return 0, false
	}
	if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
		return width, true
	}
	return 80, true
}

// A style is the parameter of a terminal's "select graphic rendition".
type style string

const (
	bold   style = "1"
	faint  style = "2"
	red    style = "1;31"
	green  style = "32"
	yellow style = "1;33"
	cyan   style = "36"
)

func (o Options) paint(s style, text string) string {
	if !o.Color || text == "" {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}
