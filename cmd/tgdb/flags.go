package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/internal/render"
)

// commonFlags selects among the flags that several commands have.
type commonFlags uint8

const (
	withGraph commonFlags = 1 << iota
	withFormat
	withDialect
	withMemory
	withTimeout
)

func (c *call) declare(flags *pflag.FlagSet, common commonFlags) {
	if common&withGraph != 0 {
		flags.StringVarP(&c.graph, "graph", "g", c.graph, "the `NAME` of the graph")
	}
	if common&withFormat != 0 {
		flags.Var(parsed(&c.output.Format, render.ParseFormat), "format", "print as `FORMAT`: table, json, jsonl or csv (default table)")
	}
	if common&withDialect != 0 {
		flags.Var(parsed(&c.dialect, greql.ParseDialect), "dialect", "GReQL's `DIALECT`: paper or jgralab8 (default paper)")
	}
	if common&withMemory != 0 {
		flags.Var(parsed(&c.maxMemory, parseSize), "max-memory", "fail a query that would hold more than `SIZE`, such as 500MB (default 1GB)")
	}
	if common&withTimeout != 0 {
		flags.Var(parsed(&c.timeout, parseDuration), "timeout", "give up after `DURATION`, such as 30s or 5m")
	}
	flags.BoolVarP(&c.quiet, "quiet", "q", false, "print no progress, warnings or summary")
}

func (c *call) declareWait(flags *pflag.FlagSet) {
	flags.Var(parsed(&c.wait, func(text string) (time.Duration, error) {
		wait, err := parseDuration(text)
		return cmp.Or(wait, -1), err
	}), "wait", "wait this `DURATION` for another process that holds the store (default 2s)")
}

// refuseEmptyValues catches an unset shell variable. Taken for a missing flag,
// it would turn --into "$OUT" or --graph "$NAME" against the main graph.
func refuseEmptyValues(flags *pflag.FlagSet) (err error) {
	flags.Visit(func(f *pflag.Flag) {
		if f.Value.Type() == "string" && f.Value.String() == "" {
			err = usageError("--%s has an empty value", f.Name)
		}
	})
	return err
}

// parsed makes a flag's value from a parsing function.
func parsed[T any](target *T, parse func(string) (T, error)) pflag.Value {
	return flagFunc(func(text string) (err error) {
		*target, err = parse(text)
		return err
	})
}

type flagFunc func(string) error

func (f flagFunc) Set(text string) error { return f(text) }
func (flagFunc) String() string          { return "" }
func (flagFunc) Type() string            { return "value" }

// parseDuration reads Go's notation, or a bare number of seconds.
func parseDuration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil || d < 0 {
		return 0, errors.New("want a duration such as 500ms, 30s or 5m")
	}
	return d, nil
}

// parseSize reads a number of bytes, with an optional K, M, G or T for a
// power of 1024.
func parseSize(text string) (int64, error) {
	number := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "IB"), "B")
	scale := 1.0
	for i, unit := range []string{"K", "M", "G", "T"} {
		if rest, ok := strings.CutSuffix(number, unit); ok {
			number, scale = rest, math.Ldexp(1, 10*(i+1))
			break
		}
	}
	n, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if bytes := n * scale; err == nil && bytes >= 1 && bytes < math.MaxInt64 {
		return int64(bytes), nil
	}
	return 0, errors.New("want a size such as 500MB or 2GB")
}

// paramFlag declares --param, and returns the map that it fills.
func paramFlag(flags *pflag.FlagSet, usage string) map[string]any {
	params := map[string]any{}
	flags.VarP(flagFunc(func(text string) error {
		name, value, ok := strings.Cut(text, "=")
		switch {
		case !ok || name == "":
			return errors.New("want NAME=JSON")
		case !json.Valid([]byte(value)):
			return fmt.Errorf(`the value is not JSON; a string needs its quotes, as in '%s="text"'`, name)
		case params[name] != nil:
			return fmt.Errorf("%s is given twice", name)
		}
		params[name] = json.RawMessage(value)
		return nil
	}), "param", "p", usage)
	return params
}
