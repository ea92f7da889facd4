package tests

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/internal/testenv"
)

// A paperCase is a line of the reference results for the paper's scripts.
type paperCase struct {
	Graph         string
	Generate      []any // shape, vertices, seed
	Scripts       []string
	SameBehaviour bool `json:"same_behaviour"`
	Census        any
}

func TestPaperScriptsGiveTheReferenceResults(t *testing.T) {
	for line := range strings.Lines(contentOf(t, testenv.Shared(t, "firm", "expected.jsonl"))) {
		var c paperCase
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		formats := []string{"xmi", "gxl"}
		if c.Generate != nil {
			formats = formats[:1]
		}
		for _, format := range formats {
			t.Run(fmt.Sprint(c.Graph, c.Generate, c.Scripts, format), func(t *testing.T) {
				if testing.Short() && c.Graph != "const" {
					t.Skip("the short run has one graph")
				}
				t.Parallel()
				c.check(t, format)
			})
		}
	}
}

func (c paperCase) check(t *testing.T, format string) {
	original, store := c.load(t, format)
	args := []string{"transform", store}
	for _, script := range c.Scripts {
		args = append(args, testenv.Shared(t, "firm", "transforms", script+".gretl"))
	}
	invocation{Dir: t.TempDir()}.run(t, args...).expect(t, 0)
	result := filepath.Join(t.TempDir(), "result.gxl")
	mustRun(t, "export", store, result)

	var census any
	if err := json.Unmarshal([]byte(firmtool(t, "census", result)), &census); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(census, c.Census) {
		t.Errorf("the census is\n%v, want\n%v", census, c.Census)
	}
	same := exec.Command(testenv.Tool(t, "python3"), testenv.Shared(t, "tools", "firmtool"), "same", original, result)
	if out, err := same.CombinedOutput(); (err == nil) != c.SameBehaviour {
		t.Errorf("want the same behaviour to be %v: %v\n%s", c.SameBehaviour, err, out)
	}
}

// load returns the program as GXL, and a store imported from the given format.
func (c paperCase) load(t *testing.T, format string) (gxl, store string) {
	schema := testenv.Shared(t, "firm", "xmi", "firm.ecore")
	if c.Generate != nil {
		base := filepath.Join(t.TempDir(), "program.")
		firmtool(t, "generate", fmt.Sprint(c.Generate[0]), fmt.Sprint(c.Generate[1]), fmt.Sprint(c.Generate[2]), base+"gxl", base+format)
		return base + "gxl", importStore(t, base+format, "--schema", schema)
	}
	args := []string{testenv.Shared(t, "firm", format, c.Graph+"."+format)}
	if lacksTargetClasses := c.Graph == "min" || c.Graph == "zero" || c.Graph == "1000"; format == "gxl" && lacksTargetClasses {
		args = append(args, "--schema", schema)
	}
	return testenv.Shared(t, "firm", "gxl", c.Graph+".gxl"), importStore(t, args...)
}

func TestPaperScriptsRunFromAnyFolder(t *testing.T) {
	store := importStore(t, testenv.Shared(t, "firm", "xmi", "const.xmi"))
	for dir, script := range map[string]string{
		testenv.Shared(t, "firm"):               "transforms/constant-folding.gretl",
		testenv.Shared(t, "firm", "transforms"): "constant-folding.gretl",
		testenv.Shared(t, "firm", "xmi"):        "../transforms/constant-folding.gretl",
	} {
		invocation{Dir: dir}.run(t, "transform", store, script, "--dry-run").expect(t, 0)
	}
	mustRun(t, "transform", store, testenv.Shared(t, "firm", "transforms", "verifier.gretl"))
}
