package builtin

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/tgdb/tgdb/graph"
)

func stringFunctions() []*Func {
	return []*Func{
		{
			Name: "toString", forms: of("(x: Any): String", toString),
			Help:    "The text form of a value.",
			Example: `toString(map("a" -> list(1, 2.0)))`, Result: "<a=[1, 2.0]>",
		}, {
			Name: "concat", forms: oneOf(
				of("(a: String, b: Any): String", concatTexts),
				of("(a: Any, b: String): String", concatTexts),
				of("(a: Collection, b: Collection): List", concatCollections)),
			Help:    "The operator `++`. It joins a string with the text form of any value, or two collections.",
			Example: `tup("n = " ++ 5, list(1, 2) ++ set(2, 3))`, Result: "(n = 5, [1, 2, 2, 3])",
		}, {
			Name: "length", forms: of("(s: String): Integer", scanning(func(c call) graph.Value { return integer(units(c.text(0))) })),
			Help:    "The length of a string. Lengths and positions count UTF-16 units, so an emoji has two.",
			Example: `length("graph")`, Result: "5",
		}, {
			Name: "lowerCase", forms: of("(s: String): String", changeCase(strings.ToLower, cases.Lower)),
			Help: "The string in small letters.", Example: `lowerCase("GReQL")`, Result: "greql",
		}, {
			Name: "upperCase", forms: of("(s: String): String", changeCase(strings.ToUpper, cases.Upper)),
			Help: "The string in capitals.", Example: `upperCase("Straße")`, Result: "STRASSE",
		}, {
			Name: "capitalizeFirst", forms: of("(s: String): String", capitalizeFirst),
			Help: "The string with a capital for its first character.", Example: `capitalizeFirst("a graph")`, Result: "A graph",
		}, {
			Name: "startsWith", forms: of("(prefix: String, s: String [, offset: Integer]): Boolean", test(startsWith)),
			Help:    "Whether s has the prefix at its start, or at the offset. The prefix comes first.",
			Example: `startsWith("gr", "graph")`, Result: "true",
		}, {
			Name: "endsWith", forms: of("(suffix: String, s: String): Boolean", test(func(c call) bool { return strings.HasSuffix(c.text(1), c.text(0)) })),
			Help:    "Whether s ends with the suffix. The suffix comes first.",
			Example: `endsWith("ph", "graph")`, Result: "true",
		}, {
			Name: "substring", forms: of("(s: String, from: Integer [, to: Integer]): String", scanning(substring)),
			Help:    "The part from one position up to, but without, another. It is undefined if they are out of range.",
			Example: `substring("database", 1, 4)`, Result: "ata",
		}, {
			Name: "replace", forms: of("(s: String, old: String, new: String): String", replace),
			Help:    "Replaces every occurrence of old, which is not a pattern.",
			Example: `replace("a.b.c", ".", "/")`, Result: "a/b/c",
		}, {
			Name: "reMatch", forms: of("(s: String, regex: String): Boolean", reMatch),
			Help:    "The operator `=~`: whether a regular expression in Java's syntax matches all of s.",
			Example: `"2024-05" =~ "\\d{4}-\\d\\d"`, Result: "true",
		}, {
			Name: "split", forms: of("(s: String, regex: String): List", split),
			Help:    "The parts between the matches of a regular expression, without empty parts at the end.",
			Example: `split("a, b,c,", ", *")`, Result: "[a, b, c]",
		}, {
			Name: "join", forms: of("(c: Collection, separator: String): String", join),
			Help:    "The text forms of the members, with the separator between them.",
			Example: `join(list(1..3), "-")`, Result: "1-2-3",
		},
	}
}

// bytesPerTick is how much text counts as one unit of work.
const bytesPerTick = 32

// scanning makes code of a function that may read all of its arguments and cannot fail.
func scanning(f func(c call) graph.Value) code {
	return func(c call) (graph.Value, error) {
		work := 0
		for _, arg := range c.args {
			work += len(arg.Text())/bytesPerTick + arg.Len()
		}
		return f(c), c.Meter.Tick(work)
	}
}

func (c *Context) reserveText(bytes int) error { return c.reserve(bytes/bytesPerTick+1, bytesPerTick) }

func toString(c call) (graph.Value, error) {
	text, err := c.textOf(c.args[0])
	return graph.String(text), err
}

func concatTexts(c call) (graph.Value, error) { return c.joined(c.args, "") }

func join(c call) (graph.Value, error) { return c.joined(c.args[0].Items(), c.text(1)) }

func (c *Context) joined(items []graph.Value, separator string) (graph.Value, error) {
	texts, size := make([]string, 0, 2), 0
	err := c.each(items, func(item graph.Value) error {
		text, err := c.textOf(item)
		texts, size = append(texts, text), size+len(text)+len(separator)
		return err
	})
	if err == nil {
		err = c.reserveText(size)
	}
	if err != nil {
		return undefined, err
	}
	return graph.String(strings.Join(texts, separator)), nil
}

// changeCase uses Unicode's full mappings, as Java does, unless the string is ASCII.
func changeCase(ascii func(string) string, full func(language.Tag, ...cases.Option) cases.Caser) code {
	return func(c call) (graph.Value, error) {
		s := c.text(0)
		if err := c.reserveText(len(s)); err != nil {
			return undefined, err
		}
		if isASCII(s) {
			return graph.String(ascii(s)), nil
		}
		return graph.String(full(language.Und).String(s)), nil
	}
}

func capitalizeFirst(c call) (graph.Value, error) {
	s := c.text(0)
	first, size := utf8.DecodeRuneInString(s)
	if first == unicode.ToUpper(first) {
		return c.args[0], nil
	}
	if err := c.reserveText(len(s)); err != nil {
		return undefined, err
	}
	return graph.String(string(unicode.ToUpper(first)) + s[size:]), nil
}

func startsWith(c call) bool {
	_, rest, ok := cutAtUnit(c.text(1), c.intOr(2, 0))
	return ok && strings.HasPrefix(rest, c.text(0))
}

func substring(c call) graph.Value {
	s, ok := c.text(0), true
	if len(c.args) == 3 {
		s, _, ok = cutAtUnit(s, c.intOr(2, 0))
	}
	if _, part, inRange := cutAtUnit(s, c.intOr(1, 0)); ok && inRange {
		return graph.String(part)
	}
	return undefined
}

func replace(c call) (graph.Value, error) {
	s, old, replacement := c.text(0), c.text(1), c.text(2)
	if err := c.reserveText(len(s) + strings.Count(s, old)*len(replacement)); err != nil {
		return undefined, err
	}
	return graph.String(strings.ReplaceAll(s, old, replacement)), nil
}
