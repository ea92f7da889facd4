package javaregex

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
)

var matchCases = []struct{ pattern, matches, differs string }{
	{`g.*h`, "graph", "graphs"},
	{`a|ab`, "ab", "b"},
	{`\d{4}-\d\d`, "2024-05", "٢٠٢٤-05"},
	{`a.b`, "a😀b", "a\rb"},
	{`(?s)a.b`, "a\nb", "ab"},
	{`(?i)a(b|x)c?`, "ABC", "AC"},
	{`(?i)ä`, "ä", "Ä"},
	{`(?iu)ä`, "Ä", "a"},
	{`(?i)[^a]`, "b", "A"},
	{`(?i)[\W]`, "-", "k"},
	{`(a(?i)b)c`, "aBc", "aBC"},
	{`[a-z&&[^aeiou]]+`, "xyz", "xaz"},
	{`[a-c[x-z]]+`, "ax", "d"},
	{`[]a-]+`, "]-a", "b"},
	{`\p{Alpha}\p{Punct}\P{Digit}`, "a!b", "ä!b"},
	{`\p{L}\p{IsGreek}\p{javaLowerCase}\pN`, "Äλé7", "Älé7"},
	{`(?U)\w+`, "Grüße", "a b"},
	{`\Qa.b\E+`, "a.bb", "axb"},
	{`\u00e4\x41\x{1F600}\uD83D\uDE00\0101\cJ\e`, "äA😀😀A\n\x1b", ""},
	{`(?x) a b # comment`, "ab", "a b"},
	{`(?=.*\d)(?!x)\w+`, "a1", "x1"},
	{`\w+(?<!s)`, "graph", "graphs"},
	{`(?<first>.)(.)\2\k<first>`, "abba", "abab"},
	{`a*+b|a++a`, "aab", "aa"},
	{`(?>a|ab)c`, "ac", "abc"},
	{`^a$|^b$`, "b", "a\n"},
	{`a$\n`, "a\n", "a"},
	{`(?m)^a$\R^b$`, "a\r\nb", "ab"},
	{`.*\bä\b.*`, "x ä y", "xäy"},
	{`a{1500}`, strings.Repeat("a", 1500), "a"},
	{`\h\v\s}]`, "\u00a0\u2028\v}]", ""},
}

func TestMatch(t *testing.T) {
	for _, c := range matchCases {
		re, err := Compile(c.pattern, Matching)
		if err != nil {
			t.Errorf("%s: %v", c.pattern, err)
			continue
		}
		for input, want := range map[string]bool{c.matches: true, c.differs: false} {
			if got, err := re.Match(t.Context(), input); got != want || err != nil {
				t.Errorf("%s on %q: got %v, %v; want %v", c.pattern, input, got, err, want)
			}
		}
	}
}

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		input, pattern string
		want           []string
	}{
		{"a, b,c", ", *", []string{"a", "b", "c"}},
		{"", ",", []string{""}},
		{"abc", ",", []string{"abc"}},
		{",a,,b,,", ",", []string{"", "a", "", "b"}},
		{",,", ",", nil},
		{"äbc", "", []string{"ä", "b", "c"}},
		{"a b", " *", []string{"a", "", "b"}},
		{"oneTwoÄThree", `(?=\p{Lu})`, []string{"one", "Two", "Ä", "Three"}},
	} {
		re, err := Compile(c.pattern, Splitting)
		if err != nil {
			t.Fatal(err)
		}
		if got, _, err := re.Split(t.Context(), c.input, 100); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("split(%q, %q) = %q, %v; want %q", c.input, c.pattern, got, err, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for pattern, want := range map[string]string{
		`(`: "missing )", `a)`: "unmatched )", `[a`: "missing ]", `*`: "nothing to repeat", `a**`: "nothing to repeat",
		`a{2,1}`: "no count", `a{x}`: "no count", `[z-a]`: "backwards", `\y`: `\y is unknown`, `\`: "ends inside",
		`\p{Nope}`: `"Nope" is unknown`, `(?z)`: "unknown flag", `\k<a>`: "no group named", `\u12`: "lacks digits",
		strings.Repeat("(", MaxDepth+1):   "limit of 200",
		strings.Repeat("[", MaxDepth+1):   "limit of 200",
		strings.Repeat("a", MaxLength+1):  "limit of 65536",
		strings.Repeat(`\pL`, MaxDepth*5): "too large",
	} {
		if _, err := Compile(pattern, Matching); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %q", pattern, err, want)
		}
	}
}

func TestRunawayBacktrackingEnds(t *testing.T) {
	re, err := Compile(`(?=a)(a+)+b`, Matching)
	if err != nil {
		t.Fatal(err)
	}
	input := strings.Repeat("a", 60)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := re.Match(ctx, input); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
	if _, err := re.Match(t.Context(), input); !errors.Is(err, ErrTooSlow) {
		t.Errorf("left to run: got %v", err)
	}
}

func FuzzCompile(f *testing.F) {
	for _, c := range matchCases {
		f.Add(c.pattern, c.differs)
	}
	f.Fuzz(func(t *testing.T, pattern, input string) {
		re, err := Compile(pattern, Splitting)
		if err != nil {
			return
		}
		parts, _, err := re.Split(t.Context(), input, 100)
		if err != nil && !errors.Is(err, ErrTooSlow) {
			t.Fatal(err)
		}
		if len(strings.Join(parts, "")) > len(input) {
			t.Fatalf("the parts %q are longer than the input", parts)
		}
	})
}
