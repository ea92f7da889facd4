package server_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io/fs"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/server"
	"github.com/tgdb/tgdb/internal/server/servertest"
	"github.com/tgdb/tgdb/internal/server/wire"
)

// upload imports files, each given as its part's name, its own, and its content.
func (c client) upload(params string, files ...[3]string) answer {
	c.t.Helper()
	var body bytes.Buffer
	parts := multipart.NewWriter(&body)
	for _, file := range files {
		part, _ := parts.CreateFormFile(file[0], file[1])
		fmt.Fprint(part, file[2])
	}
	must(c.t, parts.Close())
	return c.do(http.MethodPost, "/v1/import?"+params, &body, "Content-Type", parts.FormDataContentType())
}

// exportXMI returns the model and the metamodel that the server writes.
func (c client) exportXMI() (model, metamodel string) {
	c.t.Helper()
	body := c.get("/v1/export?file=bank.xmi").ok().body
	archive, err := zip.NewReader(strings.NewReader(body), int64(len(body)))
	must(c.t, err)
	read := func(name string) string {
		content, err := fs.ReadFile(archive, name)
		must(c.t, err)
		return string(content)
	}
	return read("bank.xmi"), read("bank.ecore")
}

// ownTempFolder fails the test if the server leaves a temporary file.
func ownTempFolder(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	t.Cleanup(func() {
		if left, _ := os.ReadDir(folder); len(left) > 0 {
			t.Errorf("%v is left behind", left)
		}
	})
}

func pack(text string) string {
	var packed strings.Builder
	packer := gzip.NewWriter(&packed)
	fmt.Fprint(packer, text)
	_ = packer.Close()
	return packed.String()
}

func TestExportAndImport(t *testing.T) {
	ownTempFolder(t)
	c := start(t, server.Config{})
	file := c.get("/v1/export?format=tg").ok().body
	c.post("/v1/import", file).fails(409, wire.GraphExists)
	c.post("/v1/import?graph=copy", file).ok(`"format":"TG","vertices":4,"edges":5`)
	c.post("/v1/import?graph=copy&replace", pack(file)).ok()
	if again := c.get("/v1/export?format=tg&graph=copy").ok().body; again != file {
		t.Errorf("got\n%s\nwant\n%s", again, file)
	}

	model, metamodel := c.exportXMI()
	c.upload("graph=a&strict", [3]string{"file", "models/bank.xmi", model}, [3]string{"beside", "models/bank.ecore", metamodel}).ok(`"vertices":4,"edges":5`)
	c.upload("graph=b&strict", [3]string{"schema", "other.ecore", metamodel}, [3]string{"file", "bank.xmi", model}).ok(`"vertices":4,"edges":5`)
	if warning := c.get("/v1/export?format=xmi").ok().header.Get("Tgdb-Warning"); !strings.Contains(warning, ".ecore") {
		t.Errorf("the warning is %s", warning)
	}

	c.post("/v1/import?graph=bad&name=bad.gxl", "<gxl>\n<graph").fails(400, wire.Invalid, `"file":"bad.gxl"`, `"line":2`)
	c.get("/v1/export").fails(400, wire.Invalid, "format")
	c.get("/v1/export?format=doc").fails(400, wire.Invalid, "gxl")
	c.upload("").fails(400, wire.BadRequest, "no part named")
	c.upload("", [3]string{"model", "a", ""}).fails(400, wire.BadRequest, "parts are named")
	c.upload("", [3]string{"file", "a", ""}, [3]string{"file", "a", ""}).fails(400, wire.BadRequest, "cannot be used")
	c.do(http.MethodPost, "/v1/import", "no parts", "Content-Type", "multipart/form-data; boundary=x").fails(400, wire.BadRequest, "malformed")
}

func TestBackupBesideAWriter(t *testing.T) {
	c, hold := start(t, server.Config{}), servertest.NewHold(t)
	writer := servertest.Go(func() answer { return c.transform(deposit + hold.Statement()) })
	hold.Reached(t)
	path := filepath.Join(t.TempDir(), "copy.tgdb")
	must(t, os.WriteFile(path, []byte(c.get("/v1/backup").ok().body), 0o600))
	hold.Release()
	servertest.Receive(t, writer).ok()

	db, err := tgdb.Open(path, nil)
	must(t, err)
	defer db.Close()
	result, err := db.Query(t.Context(), balances, nil)
	if faults := db.Check(t.Context()); err != nil || len(faults) > 0 || fmt.Sprint(result) != untouched {
		t.Errorf("the copy has %v: %v, %v", result, err, faults)
	}
}

func TestRequestsReachNoFileOfTheServer(t *testing.T) {
	ownTempFolder(t)
	c, folder := start(t, server.Config{}), t.TempDir()
	put := func(name, content string) string {
		must(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
		return filepath.ToSlash(filepath.Join(folder, name))
	}
	model, metamodel := c.exportXMI()
	script, graph, ecore := put("deposit.gretl", deposit), put("bank.tg", c.get("/v1/export?format=tg").body), put("bank.ecore", metamodel)
	output := filepath.ToSlash(filepath.Join(folder, "out.dot"))

	session, _ := c.session()
	for _, path := range []string{"/v1/transform", "/v1/transform?session=" + session, "/v1/define?session=" + session, "/v1/explore/preview"} {
		c.post(path, object{"script": `ExecuteTransformation "` + script + `";`}).fails(400, wire.Invalid, "reads none of its own files")
		c.post(path, object{"script": `AddSourceGraph #x# "` + graph + `";`}).fails(400, wire.Invalid, "AddSourceGraph")
		c.post(path, object{"script": `PrintGraph "` + output + `";`}).fails(400, wire.Invalid, "PrintGraph")
	}
	for _, name := range []string{output, "../out.dot", "..", ""} {
		c.get("/v1/export?format=dot&file="+name).fails(400, wire.BadRequest, "without a folder")
		c.upload("graph=x", [3]string{"file", name + "/", model}).fails(400, wire.BadRequest, "relative path")
	}
	// With its metamodel the model would import without a warning.
	for _, location := range []string{ecore, "file://" + ecore, strings.Repeat("../", 20) + ecore[1:]} {
		pointing := strings.Replace(model, " bank.ecore", " "+location, 1)
		if pointing == model {
			t.Fatalf("no schemaLocation in %s", model)
		}
		c.post("/v1/import?graph=x&strict", pointing).fails(400, wire.Invalid)
	}

	c.wantBalances(untouched)
	if entries, _ := os.ReadDir(folder); len(entries) != 3 {
		t.Errorf("the folder has %v", entries)
	}
}
