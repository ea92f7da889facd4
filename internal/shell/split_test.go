package shell

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/source"
)

// describe gives each input as its kind's letter, a colon, and its text with single spaces.
func describe(inputs []input) (described []string) {
	for _, in := range inputs {
		described = append(described, fmt.Sprintf("%c:%s", "qesc"[in.kind], strings.Join(strings.Fields(in.text.Content), " ")))
	}
	return described
}

func splitLines(text string) (inputs []input) {
	s := &splitter{}
	for line := range strings.SplitSeq(text, "\n") {
		inputs = append(inputs, s.add(line)...)
	}
	return append(inputs, s.finish()...)
}

func TestSplitLineByLine(t *testing.T) {
	for text, want := range map[string][]string{
		"":                                  nil,
		";; // nothing\n/* at\nall */\n":    nil,
		"1\n2;\n;\n3":                       {"q:1", "q:2", "q:3"},
		"1; x := 2; x // and; more":         {"q:1", "s:x := 2;", "q:x // and; more"},
		"1 +\n\n2\n3":                       {"q:1 + 2", "q:3"},
		"from v: V\nreport v\nend\n.quit":   {"q:from v: V report v end", "c:.quit"},
		"list(1,\n2)[0]":                    {"q:list(1, 2)[0]"},
		"'a;\n.b' ++ \"c;\"\n1":             {`q:'a; .b' ++ "c;"`, "q:1"},
		"count(rec(a: V)\n.a)":              {"q:count(rec(a: V) .a)"},
		"from v: V;\n1":                     {"q:from v: V", "q:1"},
		"1 )\n2":                            {"q:1 )", "q:2"},
		"1 +":                               {"q:1 +"},
		"'open":                             {"q:'open"},
		"import p.*; V":                     {"s:import p.*;", "q:V"},
		"Delete <==\nV\nf() := using x:\nx": {"s:Delete <== V", "s:f() := using x: x"},
		"Delete <== from v: V;\n1":          {"s:Delete <== from v: V;", "q:1"},
		"ExecuteTransformation 'gone'\n1":   {"s:ExecuteTransformation 'gone'", "q:1"},

		"Iteratively\nDelete <== V;\nDelete <== E;\n;\n1": {"s:Iteratively Delete <== V; Delete <== E; ;", "q:1"},
		"transformation T;\nx := true\nand false;":        {"s:transformation T;", "s:x := true and false;"},
		".explain from v: V\nreport v end\n.explain on":   {"e:from v: V report v end", "c:.explain on"},
		".explained 1": {"c:.explained 1"},
	} {
		if got := describe(splitLines(text)); !slices.Equal(got, want) {
			t.Errorf("%q:\n got %q\nwant %q", text, got, want)
		}
	}
}

func TestSplitKnownText(t *testing.T) {
	for _, c := range []struct {
		text     string
		complete bool
		want     []string
	}{
		{"x\nwhere x := 1", true, []string{"q:x where x := 1"}},
		{"count(V)\ncount(E)", true, []string{"q:count(V)", "q:count(E)"}},
		{".mode csv\ntrue\nand false;\n2", true, []string{"c:.mode csv", "q:true and false", "q:2"}},
		{"1\n2 +", false, []string{"q:1", "q:2 +"}},
		{"1 + )", true, []string{"q:1 + )"}},
	} {
		inputs, complete := splitText(&source.Text{Content: c.text}, greql.Paper)
		if got := describe(inputs); complete != c.complete || !slices.Equal(got, c.want) {
			t.Errorf("%q: got %q, complete: %v", c.text, got, complete)
		}
	}
}

func TestSplitWords(t *testing.T) {
	got, err := splitWords(`.import "a b.xmi" C:\dir\x --graph='' http://h // a comment`)
	if want := []string{".import", "a b.xmi", `C:\dir\x`, "--graph=", "http://h"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

// Whatever is typed, each input stands at its own place, and highlighting adds only colour.
func FuzzSplit(f *testing.F) {
	f.Add("1; x := 'a;\nb' ; from v: V\nreport v end\n  .mode csv\nIteratively Delete <== V;\n; /* c\n*/ (")
	f.Fuzz(func(t *testing.T, text string) {
		lines := strings.Split(text, "\n")
		for _, in := range splitLines(text) {
			first, _, _ := strings.Cut(in.text.Content, "\n")
			if !strings.Contains(lines[in.text.LinesBefore], strings.TrimSpace(first)) {
				t.Errorf("%q is not in line %d", first, in.text.LinesBefore+1)
			}
		}
		if !strings.Contains(text, "\x1b") && colors.ReplaceAllString(palette(true).highlight(text), "") != text {
			t.Error("highlighting changed the text")
		}
	})
}
