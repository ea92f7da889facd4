package language

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/source"
)

// TestRules runs testdata/*.txt on the workshop graph, in both dialects, with and without the optimiser.
// A line is a comment that starts with #, or one of
//
//	query ==> text form of the result
//	query ==> error LINE:COLUMN: message (hint)
//	query ==> outcome in paper ||| outcome in jgralab8
//
// An outcome that ends in "..." need only start that way. A line "@graph FILE" changes the graph.
func TestRules(t *testing.T) {
	files, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(files) == 0 {
		t.Fatalf("no rules: %v", err)
	}
	tx := workshop(t)
	for _, file := range files {
		graph := "main"
		for i, line := range strings.Split(readFile(t, file), "\n") {
			if name, ok := strings.CutPrefix(line, "@graph "); ok {
				graph = strings.TrimSuffix(name, filepath.Ext(name))
				load(t, tx, graph, filepath.Join("testdata", name))
			} else if line != "" && line[0] != '#' {
				checkRule(t, tx, graph, fmt.Sprintf("%s:%d", file, i+1), line)
			}
		}
	}
}

func checkRule(t *testing.T, tx *tgdb.Tx, graph, place, line string) {
	query, expected, _ := strings.Cut(line, " ==> ")
	outcomes := strings.Split(expected, " ||| ")
	for dialect, want := range map[greql.Dialect]string{greql.Paper: outcomes[0], greql.JGraLab8: outcomes[len(outcomes)-1]} {
		for _, noOptimize := range []bool{false, true} {
			got := outcome(t, tx, query, &tgdb.QueryOptions{Graph: graph, Dialect: dialect, NoOptimize: noOptimize})
			if start, open := strings.CutSuffix(want, "..."); got != want && (!open || !strings.HasPrefix(got, strings.TrimSpace(start))) {
				t.Errorf("%s (%s, NoOptimize %v): %s\ngot  %s\nwant %s", place, dialect, noOptimize, query, got, want)
				return
			}
		}
	}
}

// outcome returns the text form of a query's result or error.
func outcome(t *testing.T, tx *tgdb.Tx, query string, opts *tgdb.QueryOptions) string {
	value, err := tx.Query(t.Context(), query, opts)
	var placed *source.Error
	switch {
	case err == nil:
		return value.String()
	case !errors.As(err, &placed):
		return "error without a place: " + err.Error()
	case placed.Hint != "":
		return fmt.Sprintf("error %d:%d: %s (%s)", placed.Line, placed.Column, placed.Message, placed.Hint)
	default:
		return fmt.Sprintf("error %d:%d: %s", placed.Line, placed.Column, placed.Message)
	}
}
