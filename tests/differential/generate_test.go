package differential

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A phrase is a piece of a query or script: its own text, or else that of its parts.
type phrase struct {
	sort  string
	text  string
	parts []*phrase
	wide  bool // it has a wide production in it
}

func (p *phrase) String() string {
	var b strings.Builder
	for _, part := range p.flatten(nil) {
		b.WriteString(part.text)
	}
	return b.String()
}

// flatten appends p and all that is in it, in the order of the text.
func (p *phrase) flatten(all []*phrase) []*phrase {
	all = append(all, p)
	for _, part := range p.parts {
		all = part.flatten(all)
	}
	return all
}

type variable struct {
	name, sort string
	bindings   int // a guess at how often code in its scope runs
}

// fewBindings is the guess for a range that does not grow with the graph.
const fewBindings = 3

// A generator makes phrases whose cost without the optimiser is about within a budget.
type generator struct {
	grammar      grammar
	random       *rand.Rand
	size, budget int
	scope        []variable
	names        int
}

func (g *generator) bindings() int {
	if len(g.scope) == 0 {
		return 1
	}
	return g.scope[len(g.scope)-1].bindings
}

// variables returns the names that a hole may stand for, innermost last.
func (g *generator) variables(h hole) (names []string) {
	for _, v := range g.scope {
		if v.sort == h.sort {
			names = append(names, v.name)
		}
	}
	switch last := max(len(names)-1, 0); h.mark {
	case "^":
		return names[last:]
	case "<":
		return names[:last]
	}
	return names
}

// possible reports whether a production is within the budget and has the variables that it needs.
func (g *generator) possible(p *production) bool {
	for _, h := range p.holes {
		if h.declare != "" || h.mark == "+" {
			break // what follows may use what this declares
		}
		if h.isVariable() && len(g.variables(h)) == 0 {
			return false
		}
	}
	return !p.wide || g.bindings()*g.size <= g.budget
}

func (g *generator) choose(sort string, depth int) *production {
	choices := slices.DeleteFunc(slices.Clone(g.grammar[sort]), func(p *production) bool { return !g.possible(p) })
	if depth <= 0 && slices.ContainsFunc(choices, func(p *production) bool { return p.finite }) {
		choices = slices.DeleteFunc(choices, func(p *production) bool { return !p.finite })
	}
	chosen, total := g.grammar[sort][0], 0
	for _, p := range choices {
		if total += p.weight; p.weight > 0 && g.random.IntN(total) < p.weight {
			chosen = p
		}
	}
	return chosen
}

// expand makes a phrase of a sort, and leaves the variables that it declares in scope.
func (g *generator) expand(sort string, depth int) *phrase {
	p := g.choose(sort, depth)
	if len(p.holes) > 1 || p.texts[0] != "" {
		depth-- // a production that only names another sort adds no depth
	}
	result := &phrase{sort: sort, wide: p.wide, parts: make([]*phrase, 2*len(p.holes)+1)}
	for i, text := range p.texts {
		result.parts[2*i] = &phrase{text: text}
	}
	labels := map[string]string{}
	for _, late := range []bool{false, true} {
		for i, h := range p.holes {
			if (h.mark == "*") == late {
				part := g.fill(h, depth, p.wide, labels)
				result.parts[2*i+1], result.wide = part, result.wide || part.wide
			}
		}
	}
	return result
}

func (g *generator) fill(h hole, depth int, wide bool, labels map[string]string) *phrase {
	switch {
	case h.declare != "":
		return g.declare(h, depth, wide, labels)
	case h.label != "":
		return &phrase{text: labels[h.label]}
	case h.isVariable():
		names := g.variables(h)
		return &phrase{text: names[len(names)-1-min(g.random.IntN(len(names)), g.random.IntN(len(names)))]}
	case h.mark == "+":
		return g.expand(h.sort, depth+1)
	}
	return g.enclosed(h.sort, depth)
}

// enclosed is like expand, and keeps the phrase's variables to it.
func (g *generator) enclosed(sort string, depth int) *phrase {
	defer func(outer int) { g.scope = g.scope[:outer] }(len(g.scope))
	return g.expand(sort, depth)
}

func (g *generator) declare(h hole, depth int, wide bool, labels map[string]string) *phrase {
	name, result := h.label, &phrase{}
	if len(name) == 1 && name != "$" {
		g.names++
		name = fmt.Sprint(name, g.names)
		result.text, labels[h.label] = name+h.glue, name
	}
	if h.sort != "" {
		result.parts = []*phrase{g.enclosed(h.sort, depth)}
		result.wide = result.parts[0].wide
	}
	factor := fewBindings
	if strings.Contains(h.glue, ":=") {
		factor = 1
	} else if wide || result.wide {
		factor = g.size
	}
	g.scope = append(g.scope, variable{name, h.declare, g.bindings() * factor})
	return result
}

// shrink makes the phrase as short as it can while it still fails. It tries to replace each part by
// the first production of its sort, and by each phrase of that sort within it.
func (g grammar) shrink(whole *phrase, fails func(text string) bool) {
	for shorter := true; shorter; {
		shorter = false
		for i, all := 0, whole.flatten(nil); i < len(all); i++ {
			if all[i].sort != "" && g.shrinkPart(whole, all[i], fails) {
				shorter, all = true, whole.flatten(nil)
			}
		}
	}
}

func (g grammar) shrinkPart(whole, part *phrase, fails func(text string) bool) bool {
	original, candidates := *part, part.flatten(nil)[1:]
	if first := g[part.sort][0]; len(first.holes) == 0 {
		candidates = slices.Insert(candidates, 0, &phrase{sort: part.sort, text: first.texts[0]})
	}
	for _, c := range candidates {
		if c.sort == part.sort && len(c.String()) < len(original.String()) {
			if *part = *c; fails(whole.String()) {
				return true
			}
			*part = original
		}
	}
	return false
}
