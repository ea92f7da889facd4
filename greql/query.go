package greql

import (
	"fmt"

	"github.com/tgdb/tgdb/greql/internal/syntax"
	"github.com/tgdb/tgdb/source"
)

// A Dialect settles the few points on which the versions of GReQL disagree:
// integer division, ceil and floor, theElement, and escapes in strings.
type Dialect uint8

// The dialects.
const (
	Paper    Dialect = iota // the GReQL of 2011, and the default
	JGraLab8                // the GReQL of JGraLab 8.1
)

// ParseDialect returns the dialect called "paper" or "jgralab8".
func ParseDialect(name string) (Dialect, error) {
	for _, d := range [...]Dialect{Paper, JGraLab8} {
		if name == d.String() {
			return d, nil
		}
	}
	return Paper, fmt.Errorf("unknown dialect %q: choose paper or jgralab8", name)
}

func (d Dialect) String() string {
	if d == JGraLab8 {
		return "jgralab8"
	}
	return "paper"
}

var (
	// ErrIncomplete is wrapped by a syntax error that more text could mend.
	ErrIncomplete = syntax.ErrIncomplete
	// ErrLimit is wrapped by the refusal of a query that passes a limit of nesting, recursion or memory.
	ErrLimit = syntax.ErrLimit
)

// A Query is a parsed query. It is immutable and belongs to no graph or schema.
type Query struct {
	tree    *syntax.Query
	dialect Dialect
}

// Parse parses a whole text as a query. A mistake is reported as a *source.Error.
func Parse(text *source.Text, d Dialect) (*Query, error) {
	return ParseSpan(text, 0, len(text.Content), d)
}

// ParseSpan parses the bytes from start up to end. Errors, also later ones, give places in the whole text.
func ParseSpan(text *source.Text, start, end int, d Dialect) (*Query, error) {
	tree, err := syntax.Parse(text, start, end, d == Paper)
	if err != nil {
		return nil, err
	}
	return &Query{tree, d}, nil
}

// String returns the text of the query.
func (q *Query) String() string { return q.tree.Text.Content[q.tree.Span.Start:q.tree.Span.End] }

// StoreAs returns the name after `store as`, or "".
func (q *Query) StoreAs() string { return q.tree.StoreAs }

// Errorf returns an error that points at the start of the query.
func (q *Query) Errorf(format string, args ...any) *source.Error {
	return q.tree.Text.Errorf(q.tree.Span.Start, format, args...)
}
