package greql

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/builtin"
)

// A Function is an entry of the table of functions, built in or registered.
type Function struct {
	Name       string
	Aliases    []string
	Group      string   // its section of the reference page; RegisterFunction sets it
	Signatures []string // such as "length(s: String): Integer"
	Help       string
	Example    string // a query; that of a built-in function is on the tutorial's graph
	Result     string // the text form of the example's value

	// MinArgs and MaxArgs bound the number of arguments. A MaxArgs of -1 is no bound.
	MinArgs, MaxArgs int

	// Pure promises that the result depends on the arguments alone, not on attributes or edges,
	// and that a call has no effect. The optimiser may then skip, repeat and move calls. A query
	// that calls any other registered function runs as it is written.
	Pure bool

	// Call computes a registered function, and is nil for a built-in one. It is not called with an
	// undefined argument: the result is then undefined. Several goroutines may call it at once.
	Call func(ctx context.Context, args []graph.Value) (graph.Value, error)
}

func functionOf(f *builtin.Func) Function {
	return Function{
		Name: f.Name, Aliases: slices.Clone(f.Aliases), Group: f.Group, Signatures: slices.Clone(f.Signatures),
		Help: f.Help, Example: f.Example, Result: f.Result,
		MinArgs: f.MinArgs, MaxArgs: f.MaxArgs, Pure: f.Purity == builtin.Pure, Call: f.Registered,
	}
}

// Functions returns all functions, sorted by name.
func Functions() []Function {
	var all []Function
	for _, f := range builtin.All() {
		all = append(all, functionOf(f))
	}
	slices.SortFunc(all, func(f, g Function) int { return cmp.Compare(f.Name, g.Name) })
	return all
}

// LookupFunction returns the function that has this name or alias.
func LookupFunction(name string) (Function, bool) {
	if f := builtin.Lookup(name); f != nil {
		return functionOf(f), true
	}
	return Function{}, false
}

// RegisterFunction adds a function for every query that the process prepares from now on. It needs
// a Name, a Call and the number of arguments, and refuses a name that is taken.
func RegisterFunction(f Function) error {
	for _, name := range append([]string{f.Name}, f.Aliases...) {
		if !isFunctionName(name) {
			return fmt.Errorf("%q cannot be the name of a function", name)
		}
	}
	if f.Call == nil {
		return errors.New("the function " + f.Name + " has no Call")
	}
	if f.MinArgs < 0 || f.MaxArgs < f.MinArgs && f.MaxArgs != -1 {
		return fmt.Errorf("the function %s cannot take from %d to %d arguments", f.Name, f.MinArgs, f.MaxArgs)
	}
	purity := builtin.Impure
	if f.Pure {
		purity = builtin.Pure
	}
	return builtin.Register(&builtin.Func{
		Name: f.Name, Aliases: slices.Clone(f.Aliases), Signatures: slices.Clone(f.Signatures),
		Help: f.Help, Example: f.Example, Result: f.Result,
		MinArgs: f.MinArgs, MaxArgs: f.MaxArgs, Purity: purity, Registered: f.Call,
	})
}

func isFunctionName(name string) bool {
	const letters, digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$", "0123456789"
	return name != "" && strings.IndexByte(letters, name[0]) >= 0 && strings.Trim(name, letters+digits) == "" &&
		!slices.Contains(Keywords(), name)
}
