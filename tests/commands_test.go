package tests

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/internal/testenv"
)

func TestEveryCommandHasHelpWithAnExampleAndIsInTheManual(t *testing.T) {
	manual := contentOf(t, testenv.Root(t, "docs", "commands.md"))
	_, overview, _ := strings.Cut(mustRun(t, "--help"), "Commands:\n")
	overview, _, _ = strings.Cut(overview, "\n\n")
	if lines := strings.Count(overview, "\n"); lines < 15 {
		t.Fatalf("the overview lists few commands:\n%s", overview)
	}
	for line := range strings.Lines(overview) {
		name := strings.Fields(line)[0]
		help := mustRun(t, name, "--help")
		if _, examples, _ := strings.Cut(help, "Examples:"); !strings.Contains(examples, "tgdb "+name) {
			t.Errorf("%s has no example:\n%s", name, help)
		}
		if help != mustRun(t, "help", name) {
			t.Errorf("help %s differs from %[1]s --help", name)
		}
		if !strings.Contains(manual, "tgdb "+name) {
			t.Errorf("docs/commands.md lacks %s", name)
		}
		for _, flag := range regexp.MustCompile(`(?m)^  (?:-., |    )(--[a-z-]+)`).FindAllStringSubmatch(help, -1) {
			if hasOwnPage := name == "serve" || name == "shell"; !hasOwnPage && !strings.Contains(manual, "`"+flag[1]) {
				t.Errorf("docs/commands.md lacks %s %s", name, flag[1])
			}
		}
	}
}

func TestWrongUsageExitsWith2(t *testing.T) {
	for line, want := range map[string]string{
		"":                                  "Commands:",
		"qeury s 1":                         "did you mean query?",
		"query":                             "STORE is missing",
		"query s":                           "QUERY is missing",
		"query s 1 2":                       `unexpected argument "2"`,
		"query s 1 --file q":                "not both",
		"query s 1 --formt json":            "did you mean --format?",
		"query s 1 --format yaml":           "table, json, jsonl or csv",
		"query s 1 --dialect sql":           "paper or jgralab8",
		"query s 1 --timeout soon":          "want a duration",
		"query s 1 --max-memory much":       "want a size",
		"query s 1 --param x":               "NAME=JSON",
		"query s 1 --param x=Ada":           `'x="text"'`,
		"query s -1":                        `put "--" before`,
		"import s":                          "FILE is missing",
		"import s f --edge-class A:b":       "CLASS:FROM:TO",
		"export s -":                        "--format",
		"export s out.txt":                  "--format",
		"transform s":                       "SCRIPT is missing",
		"transform s f --target-schema a.B": "--into",
		"index s make A.b":                  "add Class.attribute",
		"index s add A":                     "of the form Class.attribute",
		"graphs s rename a":                 "rename OLD NEW",
		"verifier s f --remove":             "not both",
		"completion tcsh":                   "tcsh",
	} {
		r := invocation{Dir: t.TempDir()}.run(t, strings.Fields(line)...)
		if r.expect(t, 2, want); r.Stdout != "" {
			t.Errorf("want no output: %v", r)
		}
	}
}

func TestAnEmptyFlagValueIsNotTakenForTheDefault(t *testing.T) {
	store := programStore(t)
	run(t, "transform", store, writeScript(t, addOne), "--into", "").expect(t, 2, "--into has an empty value")
	run(t, "import", store, firmExample(t, "program.xmi"), "--replace", "--graph=").expect(t, 2, "--graph has an empty value")
}

func TestACommitExitsWith0ThoughNobodyReadsItsSummary(t *testing.T) {
	store := programStore(t)
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	_ = reader.Close()
	for _, args := range [][]string{
		{"transform", store, writeScript(t, addOne), "--trace", "--format", "csv"},
		{"undo", store},
		{"import", store, "-", "--graph", "inferred"}, // with a warning
	} {
		cmd := invocation{Stdin: contentOf(t, firmExample(t, "program.xmi"))}.command(t, args...)
		cmd.Stdout, cmd.Stderr = writer, writer
		if err := cmd.Run(); err != nil {
			t.Errorf("%s: %v", args[0], err)
		}
	}
}

func TestFlagsMayComeBeforeTheCommand(t *testing.T) {
	store := programStore(t)
	for _, args := range [][]string{
		{"--format", "json", "query", store, "list(7 / 2)", "--dialect", "jgralab8"},
		{"-q", "-g", "main", "--format=json", "--dialect", "jgralab8", "query", store, "list(7 / 2)"},
		{"--format", "json", "--dialect", "jgralab8", store},
	} {
		if r := (invocation{Stdin: "list(7 / 2)"}).run(t, args...); r.Stdout != "[3]\n" {
			t.Errorf("want [3]: %v", r)
		}
	}
	run(t, "--format", "json").expect(t, 2, "the command is missing")
}

func TestQueryPrintsEachFormat(t *testing.T) {
	store := programStore(t)
	const titled = `from c: V{Const} with c.value > 6 report c as "node", "=" ++ c.value as "sum" end`
	for format, want := range map[string]string{
		"json": `[[{"vertex":8,"type":"Const","attributes":{"value":7}},"=7"],[{"vertex":9,"type":"Const","attributes":{"value":40}},"=40"]]` + "\n",
		"jsonl": `{"node":{"vertex":8,"type":"Const","attributes":{"value":7}},"sum":"=7"}` + "\n" +
			`{"node":{"vertex":9,"type":"Const","attributes":{"value":40}},"sum":"=40"}` + "\n",
		"csv": "node,sum\nv8: Const,'=7\nv9: Const,'=40\n",
		"table": "┌───────────┬─────┐\n│ node      │ sum │\n├───────────┼─────┤\n" +
			"│ v8: Const │ =7  │\n│ v9: Const │ =40 │\n└───────────┴─────┘\n",
	} {
		if got := mustRun(t, "query", store, titled, "--format", format); got != want {
			t.Errorf("as %s:\n%s\nwant\n%s", format, got, want)
		}
	}
	wantAnswer(t, store, `from x: list(1) report tup(x) as "a" end`, "[[[1]]]")
	wantAnswer(t, store, "-7 / 2", "-3.5")
	wantAnswer(t, store, "-7 / 2", "-3", "--dialect", "jgralab8")
	if r := (invocation{Stdin: "\ufeffcount(\r\nV{Const})"}).run(t, "query", store, "--file", "-"); r.Stdout != "5\n" {
		t.Errorf("a query from standard input: %v", r)
	}
	if plan := mustRun(t, "query", store, titled, "--explain"); !strings.Contains(plan, "Const") || !strings.Contains(plan, "rows") {
		t.Errorf("the plan is\n%s", plan)
	}
}

func TestAQueryGivenTheWrongWayGetsAHint(t *testing.T) {
	store := programStore(t)
	run(t, "query", store, writeFile(t, "count.greql", "count(V)")).expect(t, 1, "put --file before")
	run(t, "query", store, "Delete <== V").expect(t, 1, "this is GReTL")
	run(t, "query", store, "a + b", "-p", "b=1", "-p", "a=2").expect(t, 1, `"using a, b:"`)
	if r := run(t, "query", store, "import firm.*; 1 +"); r.Code != 1 || strings.Contains(r.Stderr, "hint") {
		t.Errorf("want an error without a hint: %v", r)
	}
}

func TestTheLogTellsAnImportThatReplaces(t *testing.T) {
	store := programStore(t)
	mustRun(t, "import", store, firmExample(t, "program.xmi"), "--replace")
	if log := mustRun(t, "log", store, "--format", "csv"); strings.Count(log, "program.xmi --replace") != 1 {
		t.Errorf("the log is\n%s", log)
	}
}

func TestAResultCanBeGivenBackAsAParameter(t *testing.T) {
	store := programStore(t)
	for _, query := range []string{
		"9007199254740993", "2.0", `"a\u001b\"b"`, "undefined", "list(true, list())", `rec(z: 1, a: "x")`, `map(1 -> "one")`,
		"getVertex(5)", "getEdge(3)", "path(getVertex(1), <-- <--, getVertex(3))",
	} {
		printed := queryJSON(t, store, query)
		wantAnswer(t, store, "using x: x", printed, "--param", "x="+printed)
		if query != "undefined" {
			wantAnswer(t, store, "using x: x = ("+query+")", "true", "--param", "x="+printed)
		}
	}
	run(t, "query", store, "using x: x", "--param", `x={"vertex":999}`).expect(t, 1, "no vertex 999")
}

func TestGraphsAreListedRenamedAndDropped(t *testing.T) {
	store := programStore(t)
	names := func(want string) {
		t.Helper()
		var graphs []struct{ Name string }
		if err := json.Unmarshal([]byte(mustRun(t, "graphs", store, "--format", "json")), &graphs); err != nil || fmt.Sprint(graphs) != want {
			t.Fatalf("the graphs are %v, want %s: %v", graphs, want, err)
		}
	}
	mustRun(t, "import", store, firmExample(t, "program.xmi"), "--graph", "copy")
	mustRun(t, "transform", store, writeScript(t, addOne), "--graph", "copy")
	names("[{copy} {main}]")
	run(t, "graphs", store, "rename", "copy", "main").expect(t, 1, "exists")
	mustRun(t, "graphs", store, "rename", "copy", "second")
	mustRun(t, "graphs", store, "drop", "main")
	names("[{second}]")
	run(t, "query", store, "1").expect(t, 1, `no graph "main"`, "the store has second")
	run(t, "info", store, "--graph", "secnod").expect(t, 1, "did you mean second?")
	mustRun(t, "undo", store)
	wantAnswer(t, store, listConstants, programConstants)
	wantAnswer(t, store, listConstants, "[2,3,7,8,41]", "--graph", "second")
}

func TestIndexesAreAddedKeptAndDropped(t *testing.T) {
	store := programStore(t)
	indexes := func(want string) {
		t.Helper()
		if got := mustRun(t, "index", store, "--format", "csv"); got != want {
			t.Fatalf("the indexes are %q, want %q", got, want)
		}
	}
	run(t, "index", store, "add", "Const.valeu").expect(t, 1, "did you mean value?")
	run(t, "index", store, "add", "Konst.value").expect(t, 1, "did you mean Const?")
	mustRun(t, "index", store, "add", "Const.value")
	mustRun(t, "import", store, firmExample(t, "program.xmi"), "--replace")
	mustRun(t, "transform", store, writeScript(t, addOne))
	indexes("index\nConst.value\n")
	wantAnswer(t, store, "from c: V{Const} with c.value >= 8 report c.value end", "[8,41]")
	mustRun(t, "index", store, "drop", "Const.value")
	indexes("index\n")
	run(t, "index", store, "drop", "Const.value").expect(t, 1, "Const.value")
}

func TestSummariesObeyQuietAndFormat(t *testing.T) {
	store, script := programStore(t), writeScript(t, addOne+`SysOut <== "hello";`)
	for _, args := range [][]string{
		{"import", store, firmExample(t, "program.xmi"), "--replace"}, {"transform", store, script},
		{"index", store, "add", "Const.value"}, {"undo", store}, {"check", store}, {"compact", store}, {"backup", store, newStore(t)},
	} {
		if r := run(t, append(args, "--quiet")...); r.Code != 0 || strings.TrimPrefix(r.Stdout+r.Stderr, "hello\n") != "" {
			t.Errorf("want silence: %v", r)
		}
		if out := mustRun(t, append(args, "--format", "json")...); !json.Valid([]byte(out)) {
			t.Errorf("%s prints no JSON: %s", args[0], out)
		}
	}
}

func TestBashCompletesCommandsFlagsAndValues(t *testing.T) {
	script := mustRun(t, "completion", "bash")
	for words, want := range map[string]string{
		"tgdb tr":                      "transform",
		"tgdb transform s f --dry":     "--dry-run",
		"tgdb query s 1 --format js":   "json jsonl",
		"tgdb export s - --format gra": "graphml",
	} {
		driver := script + "COMP_WORDS=(" + words + `); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _tgdb; echo -n "${COMPREPLY[*]}"`
		if got, err := exec.Command(testenv.Tool(t, "bash"), "-c", driver).CombinedOutput(); string(got) != want {
			t.Errorf("%s completes to %q, want %q: %v", words, got, want, err)
		}
	}
	for _, shell := range []string{"zsh", "fish", "powershell"} {
		if out := mustRun(t, "completion", shell); !strings.Contains(out, "dry-run") {
			t.Errorf("the script for %s lacks a flag:\n%s", shell, out)
		}
	}
}

func TestTheDemosCommandsCanBeRepeated(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "a folder")
	transcript := mustRun(t, "demo", folder)
	for _, want := range []string{"Imported", "│       42 │", "assertion failed", "(exit code 3)"} {
		if !strings.Contains(transcript, want) {
			t.Errorf("want %q in\n%s", want, transcript)
		}
	}
	var script string
	for line := range strings.Lines(transcript) {
		if command, ok := strings.CutPrefix(line, "$ "); ok {
			script += strings.TrimSpace(command) + " >/dev/null 2>&1; printf $?\n"
		}
	}
	again := exec.Command(testenv.Tool(t, "sh"), "-c", script)
	again.Env = append(os.Environ(), "PATH="+filepath.Dir(binary(t)))
	if codes, err := again.Output(); string(codes) != "000000300" {
		t.Errorf("the commands exit with %s: %v\n%s", codes, err, script)
	}
	mustRun(t, "check", filepath.Join(folder, "firm.tgdb"))
	run(t, "demo", folder).expect(t, 1, "not empty")
}

func TestAProfileIsWrittenOnRequest(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cpu.prof")
	invocation{Env: []string{"TGDB_CPU_PROFILE=" + path}}.run(t, "version").expect(t, 0)
	if !strings.HasPrefix(contentOf(t, path), "\x1f\x8b") {
		t.Error("the profile is not gzipped, as pprof's are")
	}
}
