package builtin

import (
	"fmt"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// Register adds a function whose exported fields are filled in.
func Register(f *Func) error {
	f.Group = RegisteredGroup
	f.parsed.Do(func() {})
	f.forms = []form{{required: f.MinArgs, variadic: true, code: func(c call) (result graph.Value, err error) {
		defer func() {
			if p := recover(); txn.Recovered(p) != nil {
				panic(p) // damage to the store, which the transaction reports
			} else if p != nil {
				err = fmt.Errorf("the function %s panicked: %v", f.Name, p)
			}
		}()
		return f.Registered(c.Ctx, slices.Clone(c.args))
	}}}
	t := theTable()
	t.Lock()
	defer t.Unlock()
	return t.add(f)
}
