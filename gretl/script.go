package gretl

import (
	"fmt"

	"github.com/tgdb/tgdb/source"
)

// A Script is a parsed transformation together with the scripts that it executes. It is immutable,
// and belongs to no graph, schema or dialect.
type Script struct {
	text       *source.Text
	name       string
	statements []*statement
	executes   map[string]*Script // by the name that ExecuteTransformation gives
	declares   bool               // it adds to the schema, itself or through a script that it executes
}

// A statement is an operation at its place in a script.
type statement struct {
	Operation
	name   string // as traces and messages call it
	traits traits
	place
}

// A place is a position in a script.
type place struct {
	text   *source.Text
	offset int
	line   int // set for statements only
}

func (p place) errorf(format string, args ...any) *source.Error {
	return p.text.Errorf(p.offset, format, args...)
}

// placed gives an error from a lower layer this place. Nil stays nil.
func (p place) placed(err error) error {
	if err == nil {
		return nil
	}
	return p.errorf("%w", err)
}

func (s *statement) String() string { return fmt.Sprintf("%s at %s:%d", s.name, s.text.Name, s.line) }

// Parse parses a script. The loader finds the scripts that it executes; if it is nil,
// ExecuteTransformation is refused. The header `transformation Name;` and the last semicolon may be
// left out. A mistake is a *source.Error, which wraps greql.ErrIncomplete if more text could mend it.
func Parse(text *source.Text, loader Loader) (*Script, error) {
	return (&library{loader: loader, scripts: map[string]*Script{}}).parse(text)
}

// ParseFile reads and parses a script, and those that it executes, from the file system.
func ParseFile(path string) (*Script, error) {
	text, err := source.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(text, Files{})
}

// Name returns the name after `transformation`, or "" if the script has no header.
func (s *Script) Name() string { return s.name }

// Text returns the script's own text.
func (s *Script) Text() *source.Text { return s.text }

// Files returns the name of the script's text, and then those of all that it executes.
func (s *Script) Files() []string {
	var names []string
	for _, script := range s.all() {
		names = append(names, script.text.Name)
	}
	return names
}

// Warnings says what had to be guessed when the script's files were decoded.
func (s *Script) Warnings() []string {
	var warnings []string
	for _, script := range s.all() {
		if script.text.Warning != "" {
			warnings = append(warnings, script.text.Warning)
		}
	}
	return warnings
}
