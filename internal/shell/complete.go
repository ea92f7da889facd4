package shell

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/render"
)

// completionWait is how long Tab waits for a store that is busy.
const completionWait = 500 * time.Millisecond

// A candidate is a way to go on.
type candidate struct{ text, group string }

// A completer answers one Tab. It asks the store each time, since another
// process may have changed the schema.
type completer struct {
	ctx     context.Context
	session backend.Session
	asked   bool
	known   []*graph.Class
}

// complete returns the word that ends at the cursor, and what it may become.
func complete(ctx context.Context, session backend.Session, before string) (word string, candidates []candidate) {
	ctx, cancel := context.WithTimeout(ctx, completionWait)
	defer cancel()
	c := &completer{ctx: ctx, session: session}
	if line := strings.TrimLeft(before, " "); strings.HasPrefix(line, ".") && !strings.HasPrefix(line, ".explain ") {
		word, candidates = c.command(line)
	} else {
		word, candidates = c.language(before)
	}
	seen := map[string]bool{}
	candidates = slices.DeleteFunc(candidates, func(c candidate) bool {
		unfit := seen[c.text] || !strings.HasPrefix(c.text, word) || render.Safe(c.text) != c.text
		seen[c.text] = true
		return unfit
	})
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.text, b.text) })
	return word, candidates
}

func group(name string, texts []string) (candidates []candidate) {
	for _, text := range texts {
		candidates = append(candidates, candidate{text, name})
	}
	return candidates
}

func oneOf(words ...string) func(*completer, string) []candidate {
	return func(*completer, string) []candidate { return group("", words) }
}

func (c *completer) command(line string) (word string, candidates []candidate) {
	name, _, hasOperand := strings.Cut(line, " ")
	if !hasOperand {
		return name, group("", commandNames())
	}
	word = line[strings.LastIndexAny(line, ` "'`)+1:]
	if cmd, found := findCommand(name); found && cmd.complete != nil {
		candidates = cmd.complete(c, word)
	}
	return word, candidates
}

func (c *completer) language(before string) (word string, candidates []candidate) {
	tokens := greql.Tokens(before)
	if n := len(tokens); n > 0 && tokens[n-1].End == len(before) {
		if kind := tokens[n-1].Kind; kind == greql.TokenComment || kind == greql.TokenString {
			return "", nil
		}
	}
	rest := strings.TrimRightFunc(before, isNamePart)
	word = before[len(rest):]
	dotted := before[len(strings.TrimRightFunc(before, func(r rune) bool { return r == '.' || isNamePart(r) })):]
	if opener, inside := typeListOpener(before, tokens); inside {
		return dotted, c.typeList(opener)
	}
	if strings.HasSuffix(rest, ".") {
		if qualified := c.allClasses(""); slices.ContainsFunc(qualified, func(c candidate) bool { return strings.HasPrefix(c.text, dotted) }) {
			return dotted, qualified
		}
		return word, slices.Concat(c.attributes(), c.roles())
	}
	if word == "" {
		return "", nil
	}
	candidates = slices.Concat(group("keywords", greql.Keywords()), group("variables", c.session.Names(c.ctx)), c.allClasses(""))
	for _, f := range greql.Functions() {
		candidates = append(append(candidates, candidate{f.Name, "functions"}), group("functions", f.Aliases)...)
	}
	for _, d := range gretl.Operations() {
		candidates = append(candidates, candidate{d.Name, "operations"})
	}
	for _, t := range tokens {
		if t.Kind == greql.TokenName && t.End < len(before) {
			candidates = append(candidates, candidate{before[t.Start:t.End], "variables"})
		}
	}
	return word, candidates
}

func isNamePart(r rune) bool {
	return r == '_' || r == '$' || unicode.IsLetter(r) || unicode.IsDigit(r)
}

// typeListOpener tells whether the cursor is in a list of classes, and returns the token before its brace.
func typeListOpener(text string, tokens []greql.Token) (opener string, inside bool) {
	for i, t := range slices.Backward(tokens) {
		switch text[t.Start:t.End] {
		case "}", "@", "|":
			return "", false
		case "{":
			if i > 0 {
				opener = text[tokens[i-1].Start:tokens[i-1].End]
			}
			return opener, true
		}
	}
	return "", false
}

func (c *completer) typeList(opener string) []candidate {
	switch opener {
	case "V", "&":
		return c.classes(graph.VertexElement)
	case "E":
		return c.classes(graph.EdgeElement)
	case "-->", "<--", "<->", "<>--", "--<>":
		return slices.Concat(c.classes(graph.EdgeElement), c.roles())
	}
	return c.allClasses("")
}

// schemaClasses is empty if the store cannot be read just now.
func (c *completer) schemaClasses() []*graph.Class {
	if !c.asked {
		c.asked = true
		if schema, err := c.session.Schema(c.ctx, c.session.Graph()); err == nil {
			c.known = schema.Classes()
		}
	}
	return c.known
}

// classes offers a class in a package by its simple name too, where that is unique.
func (c *completer) classes(kind graph.ElementKind) (candidates []candidate) {
	for _, class := range c.schemaClasses() {
		if class.Kind != kind {
			continue
		}
		names := []string{class.Name}
		if found := class.Schema().ClassesNamed(class.SimpleName()); len(found) == 1 && found[0] == class {
			names = append(names, class.SimpleName())
		}
		candidates = append(candidates, group(kind.String()+" classes", names)...)
	}
	return candidates
}

func (c *completer) allClasses(string) []candidate {
	return slices.Concat(c.classes(graph.VertexElement), c.classes(graph.EdgeElement))
}

func (c *completer) attributes() (candidates []candidate) {
	for _, class := range c.schemaClasses() {
		candidates = append(candidates, group("attributes", class.AttributeNames())...)
	}
	return candidates
}

func (c *completer) roles() (candidates []candidate) {
	for _, class := range c.schemaClasses() {
		candidates = append(candidates, group("roles", slices.Concat(class.From.Roles, class.To.Roles))...)
	}
	return candidates
}

func (c *completer) topics(string) []candidate { return group("", helpTopics()) }

func (c *completer) graphs(string) (candidates []candidate) {
	if info, err := c.session.Info(c.ctx); err == nil {
		for _, g := range info.Graphs {
			candidates = append(candidates, candidate{text: g.Name})
		}
	}
	return candidates
}

func (c *completer) files(prefix string) (candidates []candidate) {
	folder, start := filepath.Split(prefix)
	entries, _ := os.ReadDir(cmp.Or(expandHome(folder), "."))
	for _, entry := range entries {
		name := entry.Name()
		if entry.IsDir() {
			name += "/"
		}
		if start != "" || name[0] != '.' {
			candidates = append(candidates, candidate{text: folder + name})
		}
	}
	return candidates
}

func isOperation(name string) bool {
	return slices.ContainsFunc(gretl.Operations(), func(d gretl.Description) bool { return d.Name == name })
}
