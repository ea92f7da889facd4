package export_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/export"
	"github.com/tgdb/tgdb/graph/tgvalue"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

const awkward = `"quoted" <b>&amp; \N ]]> é😀`

// sample returns a graph in which a vertex has this text.
func sample(t *testing.T, text string) *txn.Graph {
	t.Helper()
	return load(t, `TGraph 2; Schema a.S; GraphClass G;
		VertexClass Note {pages: List<Integer>, text: String};
		EdgeClass Has from Note (0,1) to Note (0,*) role part aggregation composite {weight: Double};
		Graph "g" 1 G (9 9 2 1);
		7 Note <3> [1 2] `+string(tgvalue.AppendQuoted(nil, text))+`; 2 Note <-3> n n; 3 Has 0.5;`)
}

func load(t *testing.T, file string) *txn.Graph {
	t.Helper()
	tx := txntest.Scratch(t)
	if _, err := importer.Import(t.Context(), tx, []importer.Input{{Name: "sample", Reader: strings.NewReader(file)}}, importer.Options{}); err != nil {
		t.Fatal(err)
	}
	g, err := tx.Graph("main")
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func write(t *testing.T, g *txn.Graph, format string) (file string, warnings []string) {
	t.Helper()
	var out strings.Builder
	summary, err := export.To(t.Context(), g, &out, format)
	if err != nil {
		t.Fatal(err)
	}
	return out.String(), summary.Warnings
}

// texts returns the character data of a document, as encoding/xml reads it.
func texts(t *testing.T, document string) []string {
	t.Helper()
	var all []string
	for d := xml.NewDecoder(strings.NewReader(document)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatalf("%v in\n%s", err, document)
		}
		if text, ok := token.(xml.CharData); ok {
			all = append(all, string(text))
		}
	}
}

func TestKnownFiles(t *testing.T) {
	for _, format := range []string{"tg", "gxl", "graphml", "dot"} {
		got, warnings := write(t, sample(t, awkward+"\nmore"), format)
		want, err := os.ReadFile("testdata/sample." + format)
		if err != nil || got != string(want) || len(warnings) > 0 {
			t.Errorf("%s: %v, %q, got\n%s", format, err, warnings, got)
		}
	}
}

func TestTextSurvivesXML(t *testing.T) {
	text := " " + awkward + "\r\n\t"
	for _, format := range []string{"gxl", "graphml"} {
		if file, _ := write(t, sample(t, text), format); !slices.Contains(texts(t, file), text) {
			t.Errorf("%s lost the text:\n%s", format, file)
		}
	}
}

func TestWarnings(t *testing.T) {
	file, warnings := write(t, sample(t, "a\x00b"), "graphml")
	if !slices.Contains(texts(t, file), "a\ufffdb") || len(warnings) != 1 {
		t.Errorf("a NUL in GraphML: got the warnings %q and\n%s", warnings, file)
	}
	_, warnings = write(t, load(t, `TGraph 2; Schema a.S; GraphClass G; VertexClass lower;`), "tg")
	if len(warnings) != 1 || !strings.Contains(warnings[0], `JGraLab will refuse the name "lower"`) {
		t.Errorf("a class in lower case: got the warnings %q", warnings)
	}
}

func TestDrawing(t *testing.T) {
	testenv.Tool(t, "dot")
	long := strings.Repeat(strings.Repeat("é", 40)+"\n", 500)
	picture, warnings := write(t, sample(t, awkward+"\nmore\x1b\n"+long), "svg")
	for _, want := range []string{"v7: Note", "text = " + awkward, `more\u001b`, "e3: Has"} {
		if !slices.Contains(texts(t, picture), want) || len(warnings) > 0 {
			t.Errorf("%q is missing, or there are the warnings %q", want, warnings)
		}
	}
	if pdf, _ := write(t, sample(t, ""), "pdf"); !strings.HasPrefix(pdf, "%PDF") {
		t.Errorf("got %.20q", pdf)
	}
}

func TestFailureKeepsTheOldFile(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		ctx        context.Context
		name, want string
	}{
		{t.Context(), "out.svg", "install Graphviz"},
		{t.Context(), "out.txt", "unknown format of"},
		{cancelled, "out.tg", "context canceled"},
	} {
		path := filepath.Join(t.TempDir(), c.name)
		if err := os.WriteFile(path, []byte("old"), 0o644); err != nil {
			t.Fatal(err)
		}
		if _, err := export.ToFile(c.ctx, sample(t, ""), path, ""); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.want)
		}
		content, _ := os.ReadFile(path)
		if files, _ := os.ReadDir(filepath.Dir(path)); string(content) != "old" || len(files) != 1 {
			t.Errorf("%s holds %q, in a folder with %v", c.name, content, files)
		}
	}
}

func TestExtensionDecides(t *testing.T) {
	g, path := sample(t, ""), filepath.Join(t.TempDir(), "out.TG.gz")
	if _, err := export.ToFile(t.Context(), g, path, ""); err != nil {
		t.Fatal(err)
	}
	packed, _ := os.ReadFile(path)
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	got, err := io.ReadAll(r)
	if want, _ := write(t, g, "tg"); err != nil || string(got) != want {
		t.Errorf("got %v and\n%s", err, got)
	}
	if _, err := export.To(t.Context(), g, io.Discard, ""); !errors.Is(err, export.ErrFormat) {
		t.Errorf("without a format: got %v", err)
	}
}

func TestFailingOutputIsReported(t *testing.T) {
	r, w := io.Pipe()
	_ = r.Close()
	for _, format := range []string{"tg", "gxl", "graphml", "dot"} {
		if _, err := export.To(t.Context(), sample(t, ""), w, format); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: got %v", format, err)
		}
	}
}
