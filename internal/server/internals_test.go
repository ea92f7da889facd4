package server

import (
	"errors"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/internal/server/wire"
)

// A Route shows the external tests one entry of the table of routes.
type Route struct {
	Method, Path   string
	Params         []string
	Public, Writes bool
}

func Routes() []Route {
	var all []Route
	for _, r := range routes() {
		all = append(all, Route{r.method, r.path, strings.Fields(r.params), r.work == public, r.work == writing})
	}
	return all
}

func TestShareMemory(t *testing.T) {
	for _, c := range []struct{ given, available, want int64 }{
		{0, 0, DefaultLimits().Memory},
		{0, 1 << 40, DefaultLimits().Memory},
		{0, 800 << 20, 100 << 20},
		{700 << 20, 800 << 20, 700 << 20},
	} {
		limits := Limits{Memory: c.given, Concurrent: 3}
		if limits.ShareMemory(c.available); limits.Memory != c.want {
			t.Errorf("%+v: got %d", c, limits.Memory)
		}
	}
}

func FuzzDecodeJSON(f *testing.F) {
	for _, seed := range []string{`{"script":"x","dry_run":true}`, `{"params":{"a":[1]},"bundles":["AA=="]}`, "\xff\xfe{\x00}\x00", `{"x":1}`, `{"trace":1}`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var request wire.Transform
		if err := decodeJSON(data, &request); err != nil {
			if refusal, ok := errors.AsType[*refusalError](err); !ok || refusal.code != wire.BadRequest {
				t.Fatalf("not a bad request: %v", err)
			}
		}
	})
}
