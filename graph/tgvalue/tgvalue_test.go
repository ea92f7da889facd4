package tgvalue_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/graph/tgvalue"
)

func ref(name string, of ...graph.DomainRef) graph.DomainRef {
	return graph.DomainRef{Name: name, Of: of}
}

func resolve(t testing.TB, r graph.DomainRef) *graph.Domain {
	t.Helper()
	s, err := graph.NewSchema(graph.Definition{Domains: []graph.DomainDef{
		{Name: "Tone", Constants: []string{"LOW", "n", "very high"}},
		{Name: "Note", Components: []graph.ComponentDef{{Name: "tone", Domain: ref("Tone")}, {Name: "beats", Domain: ref("Double")}}},
	}})
	if err != nil {
		t.Fatal(err)
	}
	d, err := s.ResolveDomain(r)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

var cases = []struct {
	domain     graph.DomainRef
	text, want string
}{
	{ref("Boolean"), " t // yes", "t"},
	{ref("Integer"), "-2147483648", "-2147483648"},
	{ref("Long"), "9223372036854775807", "9223372036854775807"},
	{ref("List", ref("Double")), "[1 -0.0 1e-5 NaN -Infinity 1.0E10]", "[1.0 -0.0 1.0E-5 NaN -Infinity 1.0E10]"},
	{ref("String"), `"\"\\\n\r\t\u0000\u00E4\ud83d\ude00é;//"`, `"\"\\\n\r\t\u0000\u00e4\ud83d\ude00\u00e9;//"`},
	{ref("String"), `"\ud83d!"`, `"\ufffd!"`},
	{ref("Set", ref("Tone")), `{LOW n"n""very high"LOW}`, `{LOW n "n" "very high"}`},
	{ref("Map", ref("String"), ref("Integer")), `{"a"- 1"b"- -2}`, `{"a" - 1 "b" - -2}`},
	{ref("List", ref("Note")), `[(0.5 LOW)n]`, `[(0.5 LOW) n]`},

	{ref("Boolean"), "true", "0: expected t or f, found true"},
	{ref("Integer"), "2147483648", "0: expected a number in the range of Integer, found 2147483648"},
	{ref("Integer"), "1 2", "2: expected the end of the value, found 2"},
	{ref("String"), "\"a\nb\"", "0: this string is not closed on its line"},
	{ref("String"), `"a\x"`, `2: unknown escape; TG has \" \\ \n \r \t and \uXXXX`},
	{ref("Tone"), "HIGH", "0: expected a constant of Tone, found HIGH"},
	{ref("Note"), "(1 LOW 2)", `7: expected ")" to end the record of Note, found 2`},
	{ref("List", ref("Long")), "[1", "2: expected a value of Long, found nothing more"},
	{ref("Map", ref("Long"), ref("Long")), "{1 -2}", `3: expected "-" after the key, found -2`},
}

func TestParseAndAppend(t *testing.T) {
	for _, c := range cases {
		d := resolve(t, c.domain)
		v, err := tgvalue.Parse(c.text, d)
		got := string(tgvalue.Append(nil, v, d))
		if fault, ok := errors.AsType[*tgvalue.Error](err); ok {
			got = fmt.Sprintf("%d: %s", fault.Offset, fault.Message)
		}
		if got != c.want {
			t.Errorf("%s as %s:\n got %s\nwant %s", c.text, d, got, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	var domains []*graph.Domain
	for i, c := range cases {
		domains = append(domains, resolve(f, c.domain))
		f.Add(uint(i), c.text)
	}
	f.Fuzz(func(t *testing.T, which uint, text string) {
		d := domains[which%uint(len(domains))]
		v, err := tgvalue.Parse(string([]rune(text)), d)
		if err != nil {
			return
		}
		written := string(tgvalue.Append(nil, v, d))
		if again, err := tgvalue.Parse(written, d); err != nil || !again.Equal(v) || d.Check(v) != nil {
			t.Fatalf("%s is written as %s, which reads as %s, %v", v, written, again, err)
		}
	})
}
