package optimiser

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

func binaries() []string {
	return strings.Fields(`Add Sub Mul Div Mod And Or Eor Shl Shr Shrs Cmp.FALSE Cmp.GREATER Cmp.EQUAL
		Cmp.GREATER_EQUAL Cmp.LESS Cmp.NOT_EQUAL Cmp.LESS_EQUAL Cmp.TRUE`)
}

// A tangler writes programs of the kinds that firmtool does not generate: any block may jump to any
// other, so there are many returns, empty blocks, wide Phis, Phis of memory, and loops with several
// entries, alive and dead. Each backward branch uses up fuel, so the program ends.
type tangler struct {
	*rand.Rand
	entries [][]entry  // by block
	bodies  [][]string // by block
	names   int
}

// A state holds the values of the variables: memory, fuel and some numbers.
type state [5]string

const memory, fuel, firstNumber = 0, 1, 2

type entry struct {
	jump string
	state
}

// tangle returns a program whose vertices and edges are in no particular order.
func tangle(seed uint64) *program {
	g := &tangler{Rand: rand.New(rand.NewPCG(seed, 0))}
	blocks := 3 + g.IntN(25)
	g.entries, g.bodies = make([][]entry, blocks), make([][]string, blocks)
	g.entries[0] = []entry{{"start", state{"start", "6", "x", g.constant(), g.pick("y", g.constant())}}}
	var headers []int
	for b := range blocks {
		isHeader := len(g.entries[b]) > 0 && g.IntN(5) == 0
		if isHeader {
			headers = append(headers, b)
		}
		g.leave(b, g.compute(b, g.join(b, isHeader)), headers)
	}

	var listing strings.Builder
	for b, entries := range g.entries {
		g.Shuffle(len(entries), func(i, j int) { entries[i], entries[j] = entries[j], entries[i] })
		fmt.Fprintf(&listing, "b%d:", b)
		for _, e := range entries {
			listing.WriteString(" " + e.jump)
		}
		for _, line := range g.bodies[b] {
			listing.WriteString("\n" + line)
			if variable := phiVariable(line); variable >= 0 {
				for _, e := range entries {
					listing.WriteString(" " + e.state[variable])
				}
			}
		}
		listing.WriteString("\n")
	}
	p := assemble(listing.String())
	for _, elements := range [][]string{p.vertices, p.edges} {
		g.Shuffle(len(elements), func(i, j int) { elements[i], elements[j] = elements[j], elements[i] })
	}
	return p
}

// phiVariable returns the variable that a line is the Phi of, or -1.
func phiVariable(line string) int {
	if digit, ok := strings.CutPrefix(line, "phi"); ok {
		return int(digit[0] - '0')
	}
	return -1
}

func (g *tangler) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *tangler) constant() string {
	return g.pick("0", "1", "2", "3", "-1", "-5", "31", "32", "65537", "2147483647", "-2147483648")
}

func (g *tangler) emit(block int, operation ...string) string {
	g.names++
	name := fmt.Sprint("n", g.names)
	g.bodies[block] = append(g.bodies[block], name+" = "+strings.Join(operation, " "))
	return name
}

// join returns the state at the start of a block. Its Phis get their operands at the end, when the
// backward entries are known too.
func (g *tangler) join(block int, isHeader bool) state {
	entries := g.entries[block]
	if len(entries) == 0 {
		return state{"start", "0", "x", "y", "1"}
	}
	s := entries[0].state
	for v := range s {
		if isHeader || slices.ContainsFunc(entries, func(e entry) bool { return e.state[v] != s[v] }) {
			class := "Phi"
			if v == memory {
				class = "Phi.memory"
			}
			s[v] = fmt.Sprintf("phi%dof%d", v, block)
			g.bodies[block] = append(g.bodies[block], s[v]+" = "+class)
		}
	}
	return s
}

func (g *tangler) operand(s state) string {
	return g.pick(g.constant(), g.pick(s[firstNumber:]...), g.pick(s[firstNumber:]...))
}

func (g *tangler) compute(block int, s state) state {
	for range g.IntN(2) * g.IntN(6) {
		result := &s[firstNumber+g.IntN(len(s)-firstNumber)]
		switch op := g.pick(g.pick(binaries()...), g.pick("Add", "Mul", "And", "Or", "Eor"), "Add", g.pick("Not", "Load", "Store")); op {
		case "Not":
			*result = g.emit(block, op, g.operand(s))
		case "Load":
			*result = g.emit(block, op, s[memory], g.pick("g", g.operand(s)))
			s[memory] = *result
		case "Store":
			s[memory] = g.emit(block, op, s[memory], g.pick("g", g.operand(s)), g.pick("g", *result))
		case "Div", "Mod":
			*result = g.emit(block, op, g.operand(s), g.emit(block, "Or", g.operand(s), "1"))
		default:
			for range 1 + g.IntN(3) {
				operands := [2]string{*result, g.operand(s)}
				first := g.IntN(2)
				*result = g.emit(block, op, operands[first], operands[1-first])
			}
		}
	}
	return s
}

// leave ends a block with a return, a jump or a branch.
func (g *tangler) leave(block int, s state, headers []int) {
	enter := func(target int, jump string) { g.entries[target] = append(g.entries[target], entry{jump, s}) }
	later := len(g.entries) - 1 - block
	ahead := func() int { return block + 1 + g.IntN(min(later, 3)) }
	switch roll := g.IntN(20); {
	case later == 0 || roll == 0:
		for _, number := range s[firstNumber+1:] {
			s[memory] = g.emit(block, "Store", s[memory], "g", number)
		}
		g.emit(block, "Return", s[memory], s[firstNumber])
	case roll < 9:
		enter(ahead(), g.emit(block, "Jmp"))
	case roll < 12 && len(headers) > 0:
		s[fuel] = g.emit(block, "Sub", s[fuel], "1")
		cond := g.emit(block, "Cond", g.pick(g.emit(block, "Cmp.GREATER", s[fuel], "0"), "0"))
		enter(headers[g.IntN(len(headers))], cond+".true")
		enter(ahead(), cond+".false")
	default:
		cond := g.emit(block, "Cond", g.pick(g.operand(s), g.emit(block, "Cmp.LESS", g.operand(s), g.operand(s))))
		enter(ahead(), cond+".true")
		enter(ahead(), cond+".false")
	}
}
