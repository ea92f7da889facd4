package tests

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/testenv"
)

func TestTheGReTLTutorialIsTrue(t *testing.T) {
	replayPage(t, testenv.Root(t, "docs", "gretl-tutorial.md"))
}

func TestTheFirmExamplesPageIsTrue(t *testing.T) { replayPage(t, firmExample(t, "README.md")) }

// replayPage saves each gretl block of a page under the name in its first line, and runs the
// commands of each console block.
func replayPage(t *testing.T, page string) {
	t.Parallel()
	dir, commands := t.TempDir(), 0
	if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(testenv.Root(t, "examples"))); err != nil {
		t.Fatal(err)
	}
	word := regexp.MustCompile(`'[^']*'|\S+`)
	// Times vary, and with them the widths of a table.
	varying := regexp.MustCompile(`\b[\d.]+(ns|µs|ms|s)\b|\d{4}-\d\d-\d\d[ T][\d:]+|─|\s`)
	for _, block := range regexp.MustCompile("(?s)```(gretl|console)\n(.*?)```").FindAllStringSubmatch(contentOf(t, page), -1) {
		if block[1] == "gretl" {
			name, _, _ := strings.Cut(strings.TrimPrefix(block[2], "// "), "\n")
			if err := os.WriteFile(filepath.Join(dir, name), []byte(block[2]), 0o644); err != nil {
				t.Fatal(err)
			}
			continue
		}
		for _, step := range strings.Split("\n"+block[2], "\n$ tgdb ")[1:] {
			line, want, _ := strings.Cut(step, "\n")
			args := word.FindAllString(line, -1)
			for i := range args {
				args[i] = strings.Trim(args[i], "'")
			}
			r := invocation{Dir: dir}.run(t, args...)
			if varying.ReplaceAllString(r.Stdout+r.Stderr, "") != varying.ReplaceAllString(want, "") {
				t.Errorf("%v\nbut the page shows\n%s", r, want)
			}
			commands++
		}
	}
	stores, _ := filepath.Glob(filepath.Join(dir, "*.tgdb"))
	if commands == 0 || len(stores) != 1 {
		t.Fatalf("the page has %d commands, which leave the stores %q", commands, stores)
	}
	mustRun(t, "check", stores[0])
}

func TestTheGReTLReferenceHasEveryOperation(t *testing.T) {
	page := strings.ReplaceAll(contentOf(t, testenv.Root(t, "docs", "gretl-reference.md")), `\|`, "|")
	for _, op := range gretl.Operations() {
		if statement := "`" + op.Name + " " + op.Syntax + "`"; !strings.Contains(page, statement) {
			t.Errorf("it lacks %s", statement)
		}
	}
}
