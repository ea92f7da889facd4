package language

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite docs/functions.md, and the answers in the GReQL tutorial and reference")

// checkPage demands that a page of the docs is what rewrite makes of it.
func checkPage(t *testing.T, name string, rewrite func(page string) string) {
	path := testenv.Root(t, "docs", name)
	page := readFile(t, path)
	want := rewrite(page)
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	wantLines := strings.Split(want, "\n")
	for i, line := range strings.Split(page+"\n", "\n") {
		if page != want && (i == len(wantLines) || line != wantLines[i]) {
			t.Fatalf("docs/%s:%d has\n%s\nin place of\n%s\nIf the change is meant, run go test ./tests/language -update",
				name, i+1, line, append(wantLines, "")[i])
		}
	}
}

// TestTutorial runs each greql block. The block after it holds what the shell prints.
func TestTutorial(t *testing.T) {
	tx, example := workshop(t), regexp.MustCompile("(?s)```greql\n([^`]*)\n```\n```text\n.*?```")
	checkPage(t, "greql-tutorial.md", func(page string) string {
		if n := len(example.FindAllString(page, -1)); n == 0 || n != strings.Count(page, "```greql") {
			t.Errorf("only %d queries have an answer", n)
		}
		return example.ReplaceAllStringFunc(page, func(blocks string) string {
			query := example.FindStringSubmatch(blocks)[1]
			var printed strings.Builder
			if value, err := tx.Query(t.Context(), query, nil); err != nil {
				render.Error(&printed, err, render.Options{})
			} else if err := render.Value(t.Context(), &printed, value, render.Options{}); err != nil {
				t.Fatal(err)
			}
			return fmt.Sprintf("```greql\n%s\n```\n```text\n%s```", query, &printed)
		})
	})
}

// TestReference runs each line of each greql block. The comment after it is its result.
func TestReference(t *testing.T) {
	tx, block := workshop(t), regexp.MustCompile("(?s)```greql\n.*?\n```")
	checkPage(t, "greql-reference.md", func(page string) string {
		return block.ReplaceAllStringFunc(page, func(examples string) string {
			lines := strings.Split(examples, "\n")
			for i := 1; i < len(lines)-1; i++ {
				query, _, _ := strings.Cut(lines[i], "  //")
				lines[i] = query + "  // " + outcome(t, tx, query, &tgdb.QueryOptions{})
			}
			return strings.Join(lines, "\n")
		})
	})
}

// TestFunctionsPage makes all of the page but its introduction from the table of functions.
func TestFunctionsPage(t *testing.T) {
	functions := builtIn()
	slices.SortStableFunc(functions, func(f, g greql.Function) int { return cmp.Compare(f.Group, g.Group) })
	var index, entries strings.Builder
	for i, f := range functions {
		if i == 0 || f.Group != functions[i-1].Group {
			fmt.Fprintf(&index, "| %s |", f.Group)
			fmt.Fprintf(&entries, "\n## %s\n", f.Group)
		}
		anchor := strings.ToLower(f.Name)
		if fmt.Fprintf(&index, " [%s](#%s)", f.Name, anchor); i+1 == len(functions) || f.Group != functions[i+1].Group {
			index.WriteString(" |\n")
		}
		fmt.Fprintf(&entries, "\n### %s\n\n`%s`\n\n%s", f.Name, strings.Join(f.Signatures, "`\\\n`"), f.Help)
		if f.Aliases != nil {
			fmt.Fprintf(&entries, " Also called `%s`.", strings.Join(f.Aliases, "` and `"))
		}
		fmt.Fprintf(&entries, "\n\n    %s  // %s\n", f.Example, f.Result)
	}
	checkPage(t, "functions.md", func(page string) string {
		const marker = "<!-- The rest is made from greql/internal/builtin by: go test ./tests/language -update -->\n"
		introduction, _, _ := strings.Cut(page, marker)
		return introduction + marker + "\n| Group | Functions |\n|---|---|\n" + index.String() + entries.String()
	})
}
