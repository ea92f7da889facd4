package greql

import (
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/source"
)

func TestAProgramFollowsItsEnvironment(t *testing.T) {
	g, env := workshop(t), NewEnv(nil)
	parse := func(text string) *Query { return must(Parse(&source.Text{Content: text}, Paper)) }
	p, rounds := env.Prepare(parse("from p: V{Person} with p.age > limit report label(p) end")), NewRounds(g)
	defer rounds.Close()
	for _, step := range []struct {
		change func()
		want   string
	}{
		{func() {}, "error: 1:32: unknown variable limit"},
		{func() { env.SetGlobal("limit", graph.Int(40)); env.SetHelper("label", parse("using p: p.name")) }, "[Ines]"},
		{func() { env.SetGlobal("limit", graph.Int(30)) }, "[Ines, Omar]"},
		{func() { env.Clone().SetGlobal("limit", graph.Int(0)) }, "[Ines, Omar]"},
		{func() { env.SetHelper("label", parse("using p: p.age - limit")) }, "[22, 8]"},
		{func() { must(env.Prepare(parse("50 store as limit")).Eval(t.Context(), g)) }, "[2]"},
	} {
		step.change()
		if full, next := outcome(p.Eval(t.Context(), g)), outcome(rounds.Eval(t.Context(), p, g)); full != step.want || next != step.want {
			t.Errorf("got %s, and in a round %s; want %s", full, next, step.want)
		}
	}
}

func TestLocals(t *testing.T) {
	g := workshop(t)
	p := NewEnv(nil).Prepare(must(Parse(&source.Text{Content: "from p: V{Person} with p.age = $ report p.name end"}, Paper)), "$")
	for age, want := range map[int64]string{19: "[Pia]", 22: "[Tom]", 0: "[]"} {
		if got := outcome(p.Eval(t.Context(), g, graph.Int(age))); got != want {
			t.Errorf("got %s for %d, want %s", got, age, want)
		}
	}
	if _, err := p.Eval(t.Context(), g); err == nil {
		t.Error("a local without a value was accepted")
	}
}
