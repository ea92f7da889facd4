package export

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/export/dot"
	"github.com/tgdb/tgdb/export/graphml"
	"github.com/tgdb/tgdb/export/gxl"
	"github.com/tgdb/tgdb/export/internal/emit"
	"github.com/tgdb/tgdb/export/tg"
	"github.com/tgdb/tgdb/export/xmi"
)

// ErrFormat is wrapped by the refusal of a format that is unknown or not given.
var ErrFormat = errors.New("unknown format")

// format is a kind of file. To add one, give it an entry in formats.
type format struct {
	name    string   // also its extension
	aliases []string // further extensions
	write   func(*emit.Job) error
}

func formats() []format {
	return []format{
		{name: "xmi", aliases: []string{"ecore", "uml"}, write: xmi.Write},
		{name: "gxl", write: gxl.Write},
		{name: "tg", write: tg.Write},
		{name: "graphml", write: graphml.Write},
		{name: "dot", aliases: []string{"gv"}, write: dot.Write},
		{name: "svg", write: dot.Draw("svg")},
		{name: "pdf", write: dot.Draw("pdf")},
		{name: "png", write: dot.Draw("png")},
	}
}

// Formats returns the names of the formats, which are also their extensions.
func Formats() []string {
	var names []string
	for _, f := range formats() {
		names = append(names, f.name)
	}
	return names
}

// FormatOf returns the format that a file's extension stands for, looking past a last .gz.
func FormatOf(path string) (string, error) {
	name, _ := cutGzip(path)
	f, err := formatNamed(strings.TrimPrefix(filepath.Ext(name), "."))
	if err != nil {
		return "", fmt.Errorf("%w of %s: end the name in .%s, or give --format", ErrFormat, path, choices(", .", " or ."))
	}
	return f.name, nil
}

func formatNamed(name string) (format, error) {
	lower := strings.ToLower(name)
	for _, f := range formats() {
		if f.name == lower || slices.Contains(f.aliases, lower) {
			return f, nil
		}
	}
	return format{}, fmt.Errorf("%w %q: --format takes %s", ErrFormat, name, choices(", ", " or "))
}

func choices(comma, or string) string {
	names := Formats()
	last := len(names) - 1
	return strings.Join(names[:last], comma) + or + names[last]
}

func cutGzip(name string) (rest string, packed bool) {
	if extension := filepath.Ext(name); strings.EqualFold(extension, ".gz") {
		return strings.TrimSuffix(name, extension), true
	}
	return name, false
}
