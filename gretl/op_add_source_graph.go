package gretl

import (
	"errors"
	"fmt"
)

type addSourceGraph struct {
	alias string
	path  string
}

func parseAddSourceGraph(p *Parser) Operation {
	return addSourceGraph{p.alias().Text, p.Text("the name of a file in quotes")}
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
	if err != nil {
		return 0, fmt.Errorf("cannot load %q: %w", op.path, err)
	}
	x.session.loaded[op.alias] = loadedGraph{g, release}
	return 0, nil
}
