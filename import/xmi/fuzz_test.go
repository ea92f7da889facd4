package xmi_test

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tgdb/tgdb/export"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/source"
)

// eachSeed yields the metamodel and the model of each case that has one model.
func eachSeed(f *testing.F, add func(metamodel, model string)) {
	for _, path := range caseFiles(f) {
		for _, c := range readCases(f, path) {
			metamodel := c.files["box.ecore"]
			if own := c.files["p.ecore"]; own != nil {
				metamodel = own
			}
			if len(c.models) == 1 {
				add(string(metamodel.Data), string(c.files[c.models[0]].Data))
			}
		}
	}
}

// FuzzXMI reaches inference too, through any namespace but that of box.ecore.
func FuzzXMI(f *testing.F) {
	box := readFile(f, "testdata/box.ecore")
	eachSeed(f, func(_, model string) { f.Add(model, strings.Contains(model, "Tie")) })
	f.Fuzz(func(t *testing.T, model string, ties bool) {
		var edgeClasses []string
		if ties {
			edgeClasses = []string{"Tie:src:dst"}
		}
		checkAnyInput(t, box, model, edgeClasses)
	})
}

func FuzzEcore(f *testing.F) {
	eachSeed(f, func(metamodel, model string) { f.Add(metamodel, model) })
	f.Fuzz(func(t *testing.T, metamodel, model string) { checkAnyInput(t, metamodel, model, nil) })
}

// checkAnyInput demands a placed error, or else a graph that can be exported. If the import had
// nothing to warn of, the export must give the same objects.
func checkAnyInput(t *testing.T, metamodel, model string, edgeClasses []string) {
	c := &testCase{files: fstest.MapFS{}}
	c.add("p.ecore", metamodel)
	c.add("m.xmi", model)
	c.opts = importer.Options{FS: c.files, MaxBytes: 1 << 20, EdgeClasses: edgeClasses}
	g, summary, err := tryImport(t, c.opts, c.models...)
	if err != nil {
		if _, placed := errors.AsType[*source.Error](err); !placed && edgeClasses == nil {
			t.Fatalf("an error without a place: %v", err)
		}
		return
	}
	if _, err = export.To(t.Context(), g, io.Discard, "xmi"); err != nil {
		if !strings.Contains(err.Error(), "is a part of") && len(summary.Warnings) == 0 {
			t.Fatal(err)
		}
	} else if summary.Format == "XMI" && len(summary.Warnings) == 0 && !metamodelOf(t, g).Inferred {
		c.checkRoundTrip(t, g)
	}
}
