package builtin

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/javaregex"
)

const (
	maxCachedRegexes = 64
	// backtrackingBytes is what the backtracking engine may need for each byte of its input.
	backtrackingBytes = 64
	// partBytes is what a part of a split costs while it is made.
	partBytes = 96
)

type regexKey struct {
	pattern string
	use     javaregex.Use
}

// regex compiles the second argument, and charges for running it on the first.
func (c call) regex(use javaregex.Use) (*javaregex.Regex, error) {
	key := regexKey{c.text(1), use}
	re := c.regexes[key]
	if re == nil {
		var err error
		if re, err = javaregex.Compile(key.pattern, use); err != nil {
			return nil, err
		}
		if c.regexes == nil || len(c.regexes) == maxCachedRegexes {
			c.regexes = map[regexKey]*javaregex.Regex{}
		}
		c.regexes[key] = re
		if err := c.Meter.Tick(64 * len(key.pattern)); err != nil {
			return nil, err
		}
	}
	if re.Backtracks() {
		return re, c.reserve(len(c.text(0)), backtrackingBytes)
	}
	return re, c.Meter.Tick(len(c.text(0)))
}

func reMatch(c call) (graph.Value, error) {
	re, err := c.regex(javaregex.Matching)
	if err != nil {
		return undefined, err
	}
	matches, err := re.Match(c.Ctx, c.text(0))
	return graph.Boolean(matches), err
}

// split does not know the number of parts beforehand. It tries growing bounds, each charged first.
func split(c call) (graph.Value, error) {
	re, err := c.regex(javaregex.Splitting)
	if err != nil {
		return undefined, err
	}
	s := c.text(0)
	for limit := min(len(s)+2, 1<<16); ; limit *= 4 {
		if err := c.reserve(limit, partBytes); err != nil {
			return undefined, err
		}
		parts, complete, err := re.Split(c.Ctx, s, limit)
		if err != nil {
			return undefined, err
		}
		if complete {
			return graph.List(stringValues(parts)...), nil
		}
	}
}

func stringValues(texts []string) []graph.Value {
	items := make([]graph.Value, len(texts))
	for i, text := range texts {
		items[i] = graph.String(text)
	}
	return items
}
