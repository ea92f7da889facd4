package optimiser

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A program is a Firm graph, assembled from a listing:
//
//	entry: start          a block, with the jumps that enter it
//	  n = Add x 1         a node in that block, with its operands; a number stands for its Const
//	  c = Cond n
//	then: c.true
//	  r = Return start n  the first operand of a Load, a Store or a Return is the memory
//
// Cmp is written with its relation, as in Cmp.LESS, and a Phi of memory as Phi.memory. A line
// `keep NAME` adds a Keep edge. The start block with start, the arguments x and y and the symbol g,
// and the end block, which each Return enters, are always there.
type program struct {
	vertices, edges []string // XMI elements
	block           string
	constants       map[string]bool
	returns         []string
}

func assemble(listing string) *program {
	p := &program{block: "startBlock", constants: map[string]bool{}}
	p.vertex("StartBlock", p.block, "")
	p.node("Start", "start", "")
	p.node("Argument", "x", `position="0"`)
	p.node("Argument", "y", `position="1"`)
	p.node("SymConst", "g", `symbol="g"`)
	for line := range strings.Lines(listing) {
		switch words := strings.Fields(line); {
		case len(words) == 0:
		case words[0] == "keep":
			p.edge("Keep", "end", words[1], 0)
		case strings.HasSuffix(words[0], ":"):
			p.enter("Block", strings.TrimSuffix(words[0], ":"), words[1:])
		default:
			p.operation(words[0], words[2], words[3:])
		}
	}
	p.enter("EndBlock", "endBlock", p.returns)
	p.node("End", "end", "")
	return p
}

func (p *program) vertex(class, name, attributes string) {
	p.vertices = append(p.vertices, fmt.Sprintf(`<firm:%s xmi:id="%s" %s/>`, class, name, attributes))
}

func (p *program) edge(class, from, to string, position int) {
	p.edges = append(p.edges, fmt.Sprintf(`<firm:%s source="%s" target="%s" position="%d"/>`, class, from, to, position))
}

func (p *program) node(class, name, attributes string) {
	p.vertex(class, name, attributes)
	p.edge("Dataflow", name, p.block, -1)
}

func (p *program) enter(class, block string, jumps []string) {
	p.block = block
	p.vertex(class, block, "")
	for position, jump := range jumps {
		jump, outcome, _ := strings.Cut(jump, ".")
		p.edge(map[string]string{"": "Controlflow", "true": "True", "false": "False"}[outcome], block, jump, position)
	}
}

func (p *program) operation(name, class string, operands []string) {
	class, variant, _ := strings.Cut(class, ".")
	attributes := ""
	switch class {
	case "Cmp":
		attributes = `relation="` + variant + `"`
	case "Add", "Mul", "And", "Or", "Eor":
		attributes = `associative="true" commutative="true"`
	case "Return":
		p.returns = append(p.returns, name)
	}
	p.node(class, name, attributes)
	for position, operand := range operands {
		edge := "Dataflow"
		if variant == "memory" || position == 0 && slices.Contains([]string{"Load", "Store", "Return"}, class) {
			edge = "Memory"
		}
		p.edge(edge, name, p.value(operand), position)
	}
}

func (p *program) value(operand string) string {
	if _, err := strconv.Atoi(operand); err != nil {
		return operand
	}
	name := "const" + operand
	if !p.constants[name] {
		p.constants[name] = true
		p.vertex("Const", name, `value="`+operand+`"`)
		p.edge("Dataflow", name, "startBlock", -1)
	}
	return name
}

// write returns the path of the program as XMI.
func (p *program) write(t *testing.T) string {
	const head = `<xmi:XMI xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI" xmlns:firm="http://example.org/firm">`
	path := filepath.Join(t.TempDir(), "program.xmi")
	text := strings.Join(slices.Concat([]string{head}, p.vertices, p.edges, []string{"</xmi:XMI>"}), "\n")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}
