package gretl

import (
	"errors"
	"fmt"

	"github.com/tgdb/tgdb/source"
)

type addSourceGraph struct {
	alias string
	at    place // of the path
	path  string
}

func parseAddSourceGraph(p *Parser) Operation {
	return addSourceGraph{p.alias().Text, p.here(), p.Text("the name of a file in quotes")}
}

// declare loads the graph in the first pass, where the Copy operations need its schema.
func (op addSourceGraph) declare(d *draft) error {
	_, err := op.Apply(d.x)
	return err
}

func (op addSourceGraph) Apply(x *Execution) (int, error) {
	if _, taken := x.session.loaded[op.alias]; taken || op.alias == "" || op.alias == sourceAlias {
		return 0, nil
	}
	if op.alias == targetAlias {
		return 0, errors.New("#target# is the alias of the target graph")
	}
	if x.options.OpenGraph == nil {
		return 0, errors.New("this script may not read files")
	}
	g, release, err := x.options.OpenGraph(x.ctx, op.path)
	if fault, ok := errors.AsType[*source.Error](err); ok && fault.Line == 0 {
		// The file has no line to show, so the statement is the better place.
		return 0, op.at.errorf("cannot load %w", err)
	}
	if err != nil {
		return 0, fmt.Errorf("cannot load %q: %w", op.path, err)
	}
	x.session.loaded[op.alias] = loadedGraph{g, release}
	return 0, nil
}
