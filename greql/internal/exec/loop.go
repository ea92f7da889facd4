package exec

import (
	"math"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// A pass runs the rest of a loop for the variables that are bound, and returns false to stop the loop.
type pass func(*machine) bool

// A level is a compiled declaration: where its values come from, and the conditions tested there.
type level struct {
	*tree.Level
	slot     int
	members  stream
	accesses []access
	tests    []test
	step     *Step
}

type test struct {
	*tree.Condition
	eval eval
}

// A nest is a compiled loop without its result.
type nest struct {
	before []test // those that need no variable of the loop
	levels []level
	all    []test // the conditions as written
}

func (c *compiler) nest(l *tree.Loop) *nest {
	n := &nest{before: c.tests(l, -1)}
	for i, declared := range l.Levels {
		lv := level{Level: declared, slot: c.slot(declared.Var)}
		lv.step = c.substep(func() { lv.members = c.stream(declared.Range) }, "%s", levelLabel{declared, likelyAccess(declared)})
		lv.tests = c.tests(l, i)
		c.inStep(lv.step, func() {
			for _, a := range declared.Accesses {
				lv.accesses = append(lv.accesses, c.access(declared, a))
			}
		})
		n.levels = append(n.levels, lv)
	}
	for _, condition := range l.Conditions {
		if !condition.Hint {
			n.all = append(n.all, test{condition, c.node(condition.Test)})
		}
	}
	return n
}

func (c *compiler) tests(l *tree.Loop, level int) (tests []test) {
	for _, condition := range l.Conditions {
		if condition.Level == level && (!condition.Hint || level < l.Last()) {
			var e eval
			if step := c.substep(func() { e = c.node(condition.Test) }, "keep if %s", condition); step != nil {
				implies := func(a *tree.Access) bool { return a.Implied == condition }
				step.Optional, e = level >= 0 && slices.ContainsFunc(l.Levels[level].Accesses, implies), measure(step, e)
			}
			if level < 0 && c.remembers(&condition.Test.Facts) {
				e = c.cell(e)
			}
			tests = append(tests, test{condition, e})
		}
	}
	return tests
}

// link joins the levels into one pass that ends in emit.
func (n *nest) link(emit pass) pass { return guarded(n.before, n.level(0, n.inner(emit), false)) }

// inner joins all levels but the outermost.
func (n *nest) inner(emit pass) pass {
	next := emit
	for i := len(n.levels) - 1; i > 0; i-- {
		next = n.level(i, next, false)
	}
	return next
}

// level runs a level through the first of its accesses that applies, or else walks its range.
func (n *nest) level(i int, next pass, parallel bool) pass {
	lv := n.levels[i]
	if len(lv.accesses) == 0 && !parallel {
		visit := lv.step.visitor(n.visitor(i, lv.tests, next))
		return lv.step.pass(func(m *machine) bool { return lv.members(m, visit) })
	}
	accesses := append(slices.Clone(lv.accesses), func(m *machine, visit visitor) (going, ok bool) { return lv.members(m, visit), true })
	visitors := make([]visitor, len(accesses))
	for j := range accesses {
		tests, label := lv.tests, levelLabel{Level: lv.Level}
		if j < len(lv.Accesses) {
			label.access = lv.Accesses[j]
			tests = slices.DeleteFunc(slices.Clone(tests), func(t test) bool { return t.Condition == label.access.Implied })
		}
		accesses[j] = lv.step.access(accesses[j], label)
		if visitors[j] = lv.step.visitor(n.visitor(i, tests, next)); parallel {
			accesses[j] = shared(accesses[j])
		}
	}
	return lv.step.pass(func(m *machine) bool {
		for j := 0; ; j++ {
			if going, ok := accesses[j](m, visitors[j]); ok {
				return going
			}
		}
	})
}

// visitor binds the variable of a level, and goes on with next if the tests allow it.
func (n *nest) visitor(level int, tests []test, next pass) visitor {
	index := n.levels[level].slot
	if level < len(n.levels)-1 {
		next = guarded(tests, next)
	} else if len(n.all) > 0 {
		return n.lastVisitor(index, tests, next)
	}
	return func(m *machine, v graph.Value) bool {
		m.tick()
		m.bind(index, v)
		mark := m.temporary
		going := next(m)
		m.temporary = mark
		return going
	}
}

func (n *nest) lastVisitor(index int, own []test, emit pass) visitor {
	return func(m *machine, v graph.Value) bool {
		m.tick()
		m.bind(index, v)
		mark, tests := m.temporary, own
		if m.out.doubts > 0 {
			tests = n.all
		}
		for _, t := range tests {
			if !decide(t.Test, t.eval(m)) {
				m.temporary = mark
				return true
			}
		}
		going := emit(m)
		m.temporary = mark
		return going
	}
}

// guarded puts conditions ahead of their written place. There a failure decides nothing: it leaves a
// doubt, which makes the last level test all conditions in their written order.
func guarded(tests []test, next pass) pass {
	if len(tests) == 0 {
		return next
	}
	return func(m *machine) bool {
		doubts := 0
		for _, t := range tests {
			v, _ := m.try(t.eval)
			if isFalse(v) {
				return true
			}
			if !isTrue(v) && !t.Hint {
				doubts = 1
				break
			}
		}
		m.out.doubts += doubts
		going := next(m)
		m.out.doubts -= doubts
		return going
	}
}

func (c *compiler) loop(n *tree.Node) eval {
	l := n.Loop
	limit, titles := c.limit(l), c.nodes(l.Titles)
	levels := c.nest(l)
	inner := levels.inner(c.emit(l))
	outermost := levels.level(0, inner, l.Parallel && c.mode == Plain)
	if c.remembers(&n.Facts) && l.IsDivisible() {
		outermost = c.maintained(l.Levels[0], levels.visitor(0, levels.levels[0].tests, inner), outermost)
	}
	run, top := guarded(levels.before, outermost), n == c.program.Body && c.fast
	return func(m *machine) graph.Value {
		out := m.openCollector(n, l.Yield, limit(m))
		out.distinct = l.Distinct
		if top && m.goal != nil && m.goal.suits(l) {
			out.goal, out.distinct = m.goal, true
		}
		if out.limit > 0 {
			run(m)
		}
		switch v := m.result(); l.Yield {
		case tree.ForAll:
			return graph.Boolean(v.Int() == 0)
		case tree.Exists:
			return graph.Boolean(v.Int() > 0)
		case tree.ExistsOne:
			return graph.Boolean(v.Int() == 1)
		case tree.YieldTable:
			return m.table(titles, v.Items())
		default:
			return v
		}
	}
}

// suits reports whether a loop can do less for the goal than build its result.
func (g *Goal) suits(l *tree.Loop) bool {
	if l.Limit != nil {
		return false
	}
	if g.Elements {
		return l.Yield == tree.YieldList || l.Yield == tree.YieldSet
	}
	return l.Yield == tree.YieldMap && l.Distinct
}

// limit compiles the count at which a loop's result is known.
func (c *compiler) limit(l *tree.Loop) func(*machine) int {
	if l.Limit != nil {
		limit := c.node(l.Limit)
		return func(m *machine) int {
			v := limit(m)
			if !isWhole(v) {
				fail(l.Limit, "the number of results must be an Integer, not %s", v.KindName())
			}
			return int(min(v.Int(), math.MaxInt))
		}
	}
	limit := math.MaxInt
	switch l.Yield {
	case tree.ForAll, tree.Exists:
		limit = 1
	case tree.ExistsOne:
		limit = 2
	default:
	}
	return func(*machine) int { return limit }
}

// emit compiles what a loop does with a binding that meets its conditions.
func (c *compiler) emit(l *tree.Loop) pass {
	key, result := c.node(l.Key), c.node(l.Result)
	switch {
	case result == nil:
		return func(m *machine) bool { return m.out.hit(1) }
	case l.Yield == tree.YieldCount:
		return func(m *machine) bool {
			result(m)
			return m.out.hit(1)
		}
	case l.Yield >= tree.ForAll:
		wanted := l.Yield == tree.ForAll // a body that is no Boolean counts as true
		return func(m *machine) bool { return isFalse(result(m)) != wanted || m.out.hit(1) }
	case l.Yield == tree.YieldMap:
		return func(m *machine) bool {
			k := key(m)
			if !m.out.wants(k) {
				return true
			}
			v := result(m)
			return m.out.put(m, k, v)
		}
	}
	return func(m *machine) bool {
		v := result(m)
		return m.out.add(m, v)
	}
}

func (m *machine) table(titles []eval, rows []graph.Value) graph.Value {
	names := make([]string, len(titles))
	for i, title := range titles {
		names[i] = title(m).String()
	}
	return graph.NewNames(names...).Table(rows)
}
