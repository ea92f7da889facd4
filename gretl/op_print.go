package gretl

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"

	"github.com/tgdb/tgdb/greql"
)

// printValue is SysOut or SysErr.
type printValue struct {
	query   *Query
	toError bool
}

func parseSysOut(p *Parser) Operation { return printValue{p.Query(), false} }
func parseSysErr(p *Parser) Operation { return printValue{p.Query(), true} }

func (op printValue) Apply(x *Execution) (int, error) {
	value, err := x.Eval(op.query)
	out := x.options.Stdout
	if op.toError {
		out = x.options.Stderr
	}
	if err != nil || out == nil {
		return 0, err
	}
	limit := int(min(cmp.Or(x.options.MemoryLimit, greql.DefaultMemoryLimit), math.MaxInt32))
	line := value.AppendString(nil, limit)
	if len(line) > limit {
		return 0, fmt.Errorf("%w: the text of this value takes more than %d bytes", greql.ErrLimit, limit)
	}
	_, err = out.Write(append(line, '\n'))
	return 0, err
}

type printGraph struct {
	alias Name
	path  string
}

func parsePrintGraph(p *Parser) Operation {
	op := printGraph{p.alias(), p.Text("the name of a file in quotes")}
	if filepath.Ext(op.path) == "" {
		op.path += ".pdf"
	}
	return op
}

func (op printGraph) Apply(x *Execution) (int, error) {
	if x.options.DrawGraph == nil {
		return 0, errors.New("this script may not write files")
	}
	g, err := x.graph(op.alias)
	if err != nil {
		return 0, err
	}
	return 0, x.options.DrawGraph(x.ctx, g, op.path)
}
