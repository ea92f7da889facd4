package shell

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/render"
)

const helpFooter = `
A GReQL query or a GReTL statement runs once it is complete at the end of a line:
  from v: V with degree(v) > 2 report v as "vertex", degree(v) as "degree" end
  lonely := from v: V with degree(v) = 0 reportSet v end
  Delete <== lonely
".help functions" and ".help operations" list what the two languages offer.
`

const helpKeys = `
Tab completes, Ctrl-R searches the history, Alt-Enter starts a further line,
and Ctrl-C cancels a statement.
`

func (s *shell) help(_ context.Context, args []string) error {
	p := s.newPage()
	if len(args) == 0 {
		for _, c := range commands() {
			p.line("%s %-*s %s", p.paint(commandColor, c.name), 26-len(c.name), c.operands, c.help)
		}
		if p.WriteString(helpFooter); s.attended {
			p.WriteString(helpKeys)
		}
		return p.print()
	}
	name := strings.TrimSuffix(args[0], "()")
	operations := gretl.Operations()
	if f, found := greql.LookupFunction(name); found {
		p.function(f)
	} else if i := slices.IndexFunc(operations, func(d gretl.Description) bool { return d.Name == name }); i >= 0 {
		p.line("%s", p.code(name+" "+operations[i].Syntax))
		p.wrap("  ", operations[i].Help)
	} else if c, found := findCommand("." + strings.TrimPrefix(name, ".")); found {
		p.command(c)
	} else if name == "functions" {
		p.functions()
	} else if name == "operations" {
		for _, d := range operations {
			p.line("%s", p.code(d.Name+" "+d.Syntax))
		}
	} else {
		return unknown("help on", name, helpTopics())
	}
	return p.print()
}

func helpTopics() []string {
	topics := append(commandNames(), "functions", "operations")
	for _, f := range greql.Functions() {
		topics = append(append(topics, f.Name), f.Aliases...)
	}
	for _, d := range gretl.Operations() {
		topics = append(topics, d.Name)
	}
	return topics
}

func (p *page) function(f greql.Function) {
	for _, signature := range f.Signatures {
		p.line("%s", p.code(signature))
	}
	if p.wrap("  ", f.Help); len(f.Aliases) > 0 {
		p.wrap("  ", "Also called "+strings.Join(f.Aliases, ", ")+".")
	}
	if f.Example != "" {
		p.line("\n  %s\n  %s", p.code(f.Example), p.paint(commentColor, "// "+render.Safe(f.Result)))
	}
}

func (p *page) functions() {
	var groups []string
	names := map[string][]string{}
	for _, f := range greql.Functions() {
		if names[f.Group] == nil {
			groups = append(groups, f.Group)
		}
		names[f.Group] = append(names[f.Group], f.Name)
	}
	slices.Sort(groups)
	for _, group := range groups {
		p.line("%s", p.paint(headingColor, group))
		p.wrap("  ", strings.Join(names[group], " "))
	}
	p.line("\n\".help NAME\" explains one.")
}

func (p *page) command(c command) {
	p.line("%s\n  %s", c.usage(), c.help)
	switch c.name {
	case ".import":
		fmt.Fprint(p, "\n", importFlags(&tgdb.ImportOptions{}).FlagUsagesWrapped(p.width))
	case ".export":
		fmt.Fprint(p, "\n", exportFlags(&tgdb.ExportOptions{}).FlagUsagesWrapped(p.width))
	}
}
