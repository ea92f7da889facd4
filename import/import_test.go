package importer_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, text) // a Buffer cannot fail
	_ = w.Close()
	return packed.String()
}

func TestFilesSavedOtherWays(t *testing.T) {
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	encode := func(name string, e encoding.Encoding) func(string) string {
		return func(text string) string { return must(e.NewEncoder().String(replace("UTF-8", name)(text)))(t) }
	}
	ways := map[string]func(string) string{
		"byte-order mark":  func(text string) string { return "\ufeff" + text },
		"UTF-16LE":         encode("UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE, bare":   encode("UTF-16BE", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"ISO-8859-1":       encode("ISO-8859-1", charmap.ISO8859_1),
		"windows-1252":     encode("windows-1252", charmap.Windows1252),
		"CRLF":             replace("\n", "\r\n"),
		"CR":               replace("\n", "\r"),
		"gzip":             gzipped,
		"XML 1.1":          replace(`version="1.0"`, `version="1.1"`),
		"another prefix":   replace("xlink:", "x:", "xmlns:xlink", "xmlns:x", "xsi:", "x:", "xmlns:xsi", "xmlns:x", "town:", "t:", "xmlns:town", "xmlns:t"),
		"comments":         replace(" bar", "<!-- c --> bar", ";\n", "; // \"c;\n"),
		"CDATA":            replace("&amp;", "<![CDATA[&]]>"),
		"no last line end": strings.TrimSpace,
	}
	for _, path := range []string{"testdata/town.tg", "testdata/town.gxl"} {
		file := strings.ReplaceAll(readFile(t, path), `\u00e9`, "é")
		want := txntest.Dump(mustImport(t, file))
		for name, save := range ways {
			t.Run(path+"/"+name, func(t *testing.T) { equalText(t, "graph", txntest.Dump(mustImport(t, save(file))), want) })
		}
	}
	importXMI := func(t *testing.T, save func(string) string) string {
		opts := importer.Options{Schemas: streams(save(readFile(t, "testdata/town.ecore"))), Strict: true}
		g, _, err := tryImport(t, opts, streams(save(readFile(t, "testdata/town.xmi")))...)
		if err != nil {
			t.Fatal(err)
		}
		return txntest.Dump(g)
	}
	want := importXMI(t, replace())
	for name, save := range ways {
		t.Run("XMI/"+name, func(t *testing.T) { equalText(t, "graph", importXMI(t, save), want) })
	}
}

func TestReplace(t *testing.T) {
	tx := txntest.Scratch(t)
	load := func(path string, replace bool) error {
		_, err := importer.Import(t.Context(), tx, []importer.Input{{Name: path}}, importer.Options{Replace: replace})
		return err
	}
	dump := func() string { return txntest.Dump(must(tx.Graph("main"))(t)) }
	if err := load("testdata/town.tg", false); err != nil {
		t.Fatal(err)
	}
	before := dump()
	if err := load("testdata/town.gxl", false); !errors.Is(err, txn.ErrGraphExists) {
		t.Errorf("without Replace: got %v", err)
	}
	if err := load("import_test.go", true); err == nil {
		t.Error("Go source was imported")
	}
	equalText(t, "after failed imports", dump(), before)
	if err := load("testdata/town.gxl", true); err != nil || dump() == before {
		t.Errorf("with Replace: got %v, or the old graph", err)
	}
}

func TestInputs(t *testing.T) {
	named := func(names ...string) (inputs []importer.Input) {
		for _, name := range names {
			inputs = append(inputs, importer.Input{Name: name})
		}
		return inputs
	}
	if _, _, err := tryImport(t, importer.Options{}, named("missing.tg")...); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file: got %v", err)
	}
	confined := importer.Options{FS: os.DirFS("testdata")}
	if _, summary, err := tryImport(t, confined, named("town.tg", "./town.tg")...); err != nil || summary.Vertices != 4 {
		t.Errorf("a file named twice: got %v, %v", summary, err)
	}
	for want, inputs := range map[string][]importer.Input{
		"no file to import": nil,
		"a folder":          named("."),
		"of one format":     named("town.tg", "town.gxl"),
		"../import.go":      named("../import.go"),
	} {
		if _, _, err := tryImport(t, confined, inputs...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestProgressAndCancellation(t *testing.T) {
	for _, file := range []string{
		readFile(t, "testdata/town.tg") + strings.Repeat("Package;", 700_000), // also too large to be kept in memory
		strings.Replace(readFile(t, "testdata/town.gxl"), "</gxl>", strings.Repeat("<graph/>", 200_000)+"</gxl>", 1),
	} {
		ctx, cancel := context.WithCancel(t.Context())
		var last int64
		progress := func(done, total int64) {
			if last = done; total != int64(len(file)) {
				t.Errorf("the total is %d, want %d", total, len(file))
			}
			cancel()
		}
		_, err := importer.Import(ctx, txntest.Scratch(t), streams(file), importer.Options{Progress: progress})
		if !errors.Is(err, context.Canceled) || last == int64(len(file)) {
			t.Errorf("got %v after %d of %d bytes", err, last, len(file))
		}
		cancel()
	}
}

func TestCancellationEndsAWaitForInput(t *testing.T) {
	r, w := io.Pipe()
	defer w.Close()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = io.WriteString(w, "TGraph") // returns once the import is reading
		cancel()
	}()
	if _, err := importer.Import(ctx, txntest.Scratch(t), []importer.Input{{Name: "pipe", Reader: r}}, importer.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
