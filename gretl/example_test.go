package gretl_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"sync"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/gretl"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// number is the operation `Number attribute from n <== Q`, which numbers the elements of a result.
type number struct {
	attribute string
	first     int
	query     *gretl.Query
}

func parseNumber(p *gretl.Parser) gretl.Operation {
	op := number{attribute: p.Name("an attribute").Text}
	p.Expect("from")
	op.first = p.Number("the first number")
	op.query = p.Query()
	return op
}

func (op number) Apply(x *gretl.Execution) (int, error) {
	result, err := x.Eval(op.query)
	if err != nil {
		return 0, err
	}
	g := x.Target()
	for i, item := range result.Items() {
		if item.Home() != g.Home() || !g.Exists(item.Element()) {
			return 0, fmt.Errorf("%s is no element of the target", item.Brief())
		}
		attribute := g.Class(item.Element()).Attribute(op.attribute)
		if attribute == nil {
			return 0, fmt.Errorf("%s has no attribute %s", item, op.attribute)
		}
		if err := g.Set(item.Element(), attribute, graph.Int(int64(op.first+i))); err != nil {
			return 0, err
		}
	}
	return result.Len(), nil
}

// A name can be registered only once in a process.
var registerNumber = sync.OnceValue(func() error {
	return gretl.Register(gretl.Description{
		Name:   "Number",
		Syntax: "attribute from n <== Q",
		Help:   "Numbers the elements of the result.",
	}, parseNumber)
})

// A program adds an operation by implementing Operation and registering its parser.
func ExampleRegister() {
	if err := registerNumber(); err != nil {
		log.Fatal(err)
	}
	script, err := gretl.Parse(&source.Text{Name: "rank.gretl", Content: `
		CreateAttribute Project.rank : Integer;
		Number rank from 1 <== V{Project};
		SysOut <== from p: V{Project} reportMap p.name -> p.rank end;
	`}, nil)
	if err != nil {
		log.Fatal(err)
	}

	ctx, tx := context.Background(), txn.Scratch()
	if _, err := importer.Import(ctx, tx, []importer.Input{{Name: "../examples/workshop/workshop.tg"}}, importer.Options{}); err != nil {
		log.Fatal(err)
	}
	result, err := gretl.Run(ctx, tx, gretl.Options{Graph: "main", Stdout: os.Stdout}, script)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Count, "numbered")
	tx.Rollback()
	// Output:
	// <Shop=1, Kiln=2, Roof=3>
	// 3 numbered
}
