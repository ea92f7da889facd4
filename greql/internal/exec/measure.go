package exec

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// A Step is a part of measured code, with what it has done so far. Its time includes that of its Steps.
type Step struct {
	Label      string
	Runs, Rows int64
	Time       time.Duration
	Steps      []*Step
	Optional   bool // it is of no interest unless it has run
	running    int  // more than once in a recursion, which must not count twice
}

// HasRun reports whether the step or one inside it has run. A value that several steps share stands
// in the first of them.
func (s *Step) HasRun() bool { return s.Runs > 0 || slices.ContainsFunc(s.Steps, (*Step).HasRun) }

// Plan returns the steps of measured code.
func (c *Code) Plan() *Step { return c.plan }

// substep compiles something as a step of its own. It returns nil unless steps are measured.
func (c *compiler) substep(compile func(), format string, args ...any) *Step {
	var s *Step
	if c.step != nil {
		s = &Step{Label: fmt.Sprintf(format, args...)}
		c.step.Steps = append(c.step.Steps, s)
	}
	c.inStep(s, compile)
	return s
}

func (c *compiler) inStep(s *Step, compile func()) {
	outer := c.step
	c.step = s
	compile()
	c.step = outer
}

// described compiles an expression as a step whose rows are the members of its values.
func (c *compiler) described(compile func() eval, format string, args ...any) (e eval) {
	if s := c.substep(func() { e = compile() }, format, args...); s != nil {
		return measure(s, e)
	}
	return e
}

// building measures what an access builds, if it comes to that.
func (c *compiler) building(label string, build eval) eval {
	s := c.substep(func() {}, "%s", label)
	if s == nil {
		return build
	}
	s.Optional = true
	return measure(s, build)
}

func measure(s *Step, e eval) eval {
	return func(m *machine) graph.Value {
		defer s.stop(s.start())
		v := e(m)
		s.Rows += rows(v)
		return v
	}
}

// rows counts the members of a collection, and any other value as one unless it is false or undefined.
func rows(v graph.Value) int64 {
	if t, ok := v.Object().(*hashTable); ok {
		return int64(len(t.members))
	}
	switch {
	case v.IsCollection() || v.Kind() == graph.KindMap:
		return int64(v.Len())
	case isFalse(v) || !v.IsDefined():
		return 0
	}
	return 1
}

func (s *Step) start() time.Time {
	s.Runs++
	s.running++
	return time.Now()
}

func (s *Step) stop(start time.Time) {
	if s.running--; s.running == 0 {
		s.Time += time.Since(start)
	}
}

// pass measures a level. Like visitor and access, it does nothing for a nil step.
func (s *Step) pass(p pass) pass {
	if s == nil {
		return p
	}
	return func(m *machine) bool {
		defer s.stop(s.start())
		return p(m)
	}
}

// visitor counts a level's rows, and takes the time of the later steps out of the level's.
func (s *Step) visitor(visit visitor) visitor {
	if s == nil {
		return visit
	}
	return func(m *machine, v graph.Value) bool {
		s.Rows++
		start := time.Now()
		going := visit(m, v)
		if s.running == 1 {
			s.Time -= time.Since(start)
		}
		return going
	}
}

// access makes a level's step name the access that was used last.
func (s *Step) access(a access, label fmt.Stringer) access {
	if s == nil {
		return a
	}
	text := label.String()
	return func(m *machine, visit visitor) (going, ok bool) {
		if going, ok = a(m, visit); ok {
			s.Label = text
		}
		return going, ok
	}
}

// The labels are formatted only if steps are measured.
type (
	loopLabel  struct{ *tree.Node }
	levelLabel struct {
		*tree.Level
		access *tree.Access
	}
	definitionLabel struct{ *tree.Def }
)

func (n loopLabel) String() string {
	l := n.Loop
	label := [...]string{
		tree.YieldList: "list", tree.YieldSet: "set", tree.YieldTable: "table", tree.YieldMap: "map",
		tree.YieldCount: "count the bindings", tree.ForAll: "for all", tree.Exists: "exists", tree.ExistsOne: "exists exactly one",
	}[l.Yield]
	switch {
	case l.Key != nil:
		label += fmt.Sprintf(" of %s -> %s", l.Key.Place, l.Result.Place)
	case l.Yield < tree.YieldCount:
		label += " of " + l.Result.Place.String()
	case l.Result != nil:
		label += ": " + l.Result.Place.String()
	}
	if l.Parallel {
		label += ", on all cores if long"
	}
	return label
}

// likelyAccess returns the access to name for a level that has not run: the first that needs no index.
func likelyAccess(l *tree.Level) *tree.Access {
	for _, a := range l.Accesses {
		if a.Attribute == "" {
			return a
		}
	}
	return nil
}

func (l levelLabel) String() string {
	a := l.access
	if a == nil {
		return fmt.Sprintf("%s: scan %s", l.Var.Name, l.Range.Place)
	}
	method := [...]string{
		tree.Navigate: "navigate to", tree.Identity: "take from", tree.ByID: "id lookup in", tree.Among: "take from",
		tree.Leaving: "outgoing edges in", tree.Entering: "incoming edges in", tree.Index: "index lookup in",
		tree.IndexRange: "index range in", tree.Hash: "hash lookup in", tree.Filtered: "filtered scan of",
	}[a.Method]
	reasons := make([]string, len(a.Reason))
	for i, condition := range a.Reason {
		reasons[i] = condition.String()
	}
	return fmt.Sprintf("%s: %s %s by %s", l.Var.Name, method, l.Range.Place, strings.Join(reasons, " and "))
}

func (d definitionLabel) String() string {
	label := "once"
	if v := d.Body.Innermost(); v != nil {
		label = "once for each " + v.Name
	}
	if d.Name != "" {
		return fmt.Sprintf("%s: %s", label, d.Name)
	}
	return fmt.Sprintf("%s: %s", label, d.Body.Place)
}
