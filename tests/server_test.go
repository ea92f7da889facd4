//go:build unix

package tests

import (
	"bufio"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/tgdb/tgdb/internal/server/servertest"
)

// A process is a run of the binary that a test talks to.
type process struct {
	t      *testing.T
	cmd    *exec.Cmd
	stdin  io.WriteCloser
	stdout *bufio.Reader
	wait   func() result
}

func (i invocation) start(t *testing.T, args ...string) *process {
	t.Helper()
	var stderr strings.Builder
	p := &process{t: t, cmd: i.command(t, args...)}
	p.cmd.Stderr = &stderr
	stdout, err := p.cmd.StdoutPipe()
	servertest.Must(t, err)
	p.stdin, err = p.cmd.StdinPipe()
	servertest.Must(t, err)
	servertest.Must(t, p.cmd.Start())
	p.stdout = bufio.NewReader(stdout)
	p.wait = sync.OnceValue(func() result {
		rest, _ := io.ReadAll(p.stdout)
		_ = p.cmd.Wait()
		return result{args: args, Stdout: string(rest), Stderr: stderr.String(), Code: p.cmd.ProcessState.ExitCode()}
	})
	t.Cleanup(func() {
		_ = p.cmd.Process.Kill()
		p.wait()
	})
	return p
}

// line returns the next line of standard output.
func (p *process) line() string {
	p.t.Helper()
	line := servertest.Receive(p.t, servertest.Go(func() string {
		line, _ := p.stdout.ReadString('\n')
		return line
	}))
	if line == "" {
		p.t.Fatalf("the output has ended: %v", p.wait())
	}
	return strings.TrimSuffix(line, "\n")
}

// say gives a shell input, and demands the next line of its output.
func (p *process) say(input, want string) {
	p.t.Helper()
	_, err := io.WriteString(p.stdin, input+"\n")
	servertest.Must(p.t, err)
	if got := p.line(); got != want {
		p.t.Fatalf("%s gives %s, want %s", input, got, want)
	}
}

func (p *process) ended() result {
	p.t.Helper()
	return servertest.Receive(p.t, servertest.Go(p.wait))
}

func (p *process) stop(signal os.Signal) result {
	p.t.Helper()
	servertest.Must(p.t, p.cmd.Process.Signal(signal))
	return p.ended()
}

// serve starts a server on a free port of loopback, and returns its URL with its random token.
func serve(t *testing.T, store string, flags ...string) (url string, server *process) {
	t.Helper()
	server = invocation{Env: []string{"TGDB_TOKEN="}}.start(t, append([]string{"serve", store, "--listen", "127.0.0.1:0"}, flags...)...)
	for found := false; !found; {
		url, found = strings.CutPrefix(server.line(), "Explorer: ")
	}
	return url, server
}

// startEndlessOn returns once a transformation that never ends has changed the server's graph.
func startEndlessOn(t *testing.T, url string) *process {
	t.Helper()
	client := invocation{}.start(t, "transform", url, writeScript(t, addOne+`SysOut <== "changed";`+neverEnds))
	if line := client.line(); line != "changed" {
		t.Fatalf("the script printed %q", line)
	}
	return client
}

func TestServeTakesItsTokenFromTheEnvironment(t *testing.T) {
	t.Parallel()
	with := invocation{Env: []string{"TGDB_TOKEN=a secret"}}
	server := with.start(t, "serve", programStore(t), "--listen", "127.0.0.1:0", "--log-requests")
	_, url, _ := strings.Cut(server.line(), " at ")
	for token, want := range map[string]string{
		"a secret": `200 OK {"result":27}`,
		"another":  `401 Unauthorized {"error":{"message":"the token is wrong"`,
	} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, url+"/v1/query", strings.NewReader(`{"query":"count(V)"}`))
		servertest.Must(t, err)
		request.Header.Set("Authorization", "Bearer "+token)
		response, err := http.DefaultClient.Do(request)
		servertest.Must(t, err)
		body, _ := io.ReadAll(response.Body)
		_ = response.Body.Close()
		if got := response.Status + " " + string(body); !strings.HasPrefix(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	with.run(t, "query", url, "1").expect(t, 0)
	invocation{Env: []string{"TGDB_TOKEN="}}.run(t, "query", url, "1").expect(t, 1, "token is missing", "TGDB_TOKEN")

	stopped := server.stop(syscall.SIGTERM)
	if stopped.expect(t, 0, "POST /v1/query ok", "POST /v1/query unauthorized"); strings.Contains(stopped.Stdout+stopped.Stderr, "secret") {
		t.Errorf("the token is printed: %v", stopped)
	}
	with.run(t, "query", url, "1").expect(t, 1, "is tgdb serve running there?")
}

func TestServeRefusesBadSettings(t *testing.T) {
	t.Parallel()
	store := programStore(t)
	for _, c := range []struct {
		flags string
		code  int
		want  string
	}{
		{"--listen 7474", 2, "HOST:PORT"},
		{"--tls-cert cert.pem", 2, "need each other"},
		{"--tls-cert cert.pem --tls-key key.pem", 1, "cert.pem"},
		{"--max-concurrent 0", 2, "from 1"},
		{"--timeout 0", 2, "above zero"},
	} {
		run(t, append([]string{"serve", store, "--listen", "127.0.0.1:0"}, strings.Fields(c.flags)...)...).expect(t, c.code, c.want)
	}
	url, _ := serve(t, store)
	run(t, "serve", store, "--listen", "127.0.0.1:0", "--wait", "0").expect(t, 4)
	run(t, "serve", programStore(t), "--listen", strings.Split(url, "/")[2]).expect(t, 1, "in use", "--listen")
	run(t, "compact", url).expect(t, 2, "not on a server's URL")
}

func TestCommandsPrintTheSameForAURL(t *testing.T) {
	t.Parallel()
	file := programStore(t)
	url, _ := serve(t, programStore(t))
	times := regexp.MustCompile(`in [\d.]+[mµn]?s`)
	for _, args := range [][]string{
		{"query", `from c: V{Const} report c as "vertex", c.value as "value" end`},
		{"query", "using n: list(1..n)", "--param", "n=3", "--format", "jsonl"},
		{"query", "7 / 2", "--dialect", "jgralab8"},
		{"query", "count(\nV{Cnst})"},
		{"transform", firmExample(t, "transforms", "broken.gretl")},
		{"transform", firmExample(t, "transforms", "constant-folding.gretl"), "--dry-run", "--diff"},
		{"transform", firmExample(t, "transforms", "constant-folding.gretl"), writeScript(t, "SysOut <== count(V);")},
		{"export", "-", "--format", "gxl"},
		{"import", firmExample(t, "program.xmi"), "--graph", "second"},
		{"query", listConstants, "--graph", "second"},
	} {
		printed := func(store string) string {
			r := run(t, append([]string{args[0], store}, args[1:]...)...)
			r.args, r.Stdout = nil, times.ReplaceAllString(r.Stdout, "")
			return r.String() + r.Stdout
		}
		if local, remote := printed(file), printed(url); local != remote {
			t.Errorf("%q on a file:\n%s\non a URL:\n%s", args, local, remote)
		}
	}
	folder := t.TempDir()
	mustRun(t, "export", url, filepath.Join(folder, "out.tg"))
	if contentOf(t, filepath.Join(folder, "out.tg")) != export(t, file, "tg") {
		t.Error("the exports differ")
	}
	copied := newStore(t)
	if said := mustRun(t, "backup", url, copied); strings.Contains(said, "token") || mustRun(t, "log", copied) != mustRun(t, "log", url) {
		t.Errorf("the backup has another log, or shows the token: %s", said)
	}
	mustRun(t, "undo", url)
	run(t, "query", url, "1", "--graph", "second").expect(t, 1, "no graph")
}

func TestAClientThatStopsLeavesNothing(t *testing.T) {
	t.Parallel()
	url, _ := serve(t, programStore(t))
	client := startEndlessOn(t, url)
	wantAnswer(t, url, listConstants, programConstants)
	client.stop(os.Interrupt).expect(t, 130, "nothing was changed")
	startEndlessOn(t, url).stop(os.Kill)
	run(t, "transform", url, writeScript(t, neverEnds), "--timeout", "100ms").expect(t, 1, "timed out")

	mustRun(t, "transform", url, writeScript(t, addOne), "--timeout", "1m")
	wantAnswer(t, url, listConstants, "[2,3,7,8,41]")
}

func TestSIGTERMRollsBackWhatDoesNotFinish(t *testing.T) {
	t.Parallel()
	store := programStore(t)
	defer staysUnchanged(t, store)()
	url, server := serve(t, store, "--grace", "50ms")
	client := startEndlessOn(t, url)
	server.stop(syscall.SIGTERM).expect(t, 0)
	client.ended().expect(t, 1, "the server is stopping", "rolled back")

	url, server = serve(t, store)
	shell := invocation{}.start(t, "shell", url)
	shell.say(".begin\n"+loseStart+"count(V{Start})", "0")
	server.stop(syscall.SIGTERM).expect(t, 0)
	_, _ = io.WriteString(shell.stdin, ".commit\n")
	shell.ended().expect(t, 1)
}

func TestServeWithTLS(t *testing.T) {
	t.Parallel()
	certificate, key := servertest.Certificate(t)
	url, _ := serve(t, programStore(t), "--tls-cert", certificate, "--tls-key", key)
	trusting := invocation{Env: []string{"TGDB_CA_FILE=" + certificate}}
	trusting.run(t, "transform", url, writeScript(t, addOne)).expect(t, 0)
	run(t, "query", url, "1").expect(t, 1, "TGDB_CA_FILE")
	run(t, "query", strings.Replace(url, "https", "http", 1), "1").expect(t, 1, "https://")
}

func TestReadOnlyServerSharesItsFile(t *testing.T) {
	t.Parallel()
	store := programStore(t)
	url, _ := serve(t, store, "--read-only", "--max-memory", "1MB", "--max-body", "1KB")
	wantAnswer(t, store, listConstants, programConstants)
	wantAnswer(t, url, listConstants, programConstants)
	for _, target := range []string{store, url} {
		invocation{Stdin: "x := 5\nf() := x + 1\nrule ::= " + addOne + "\nAssert <== f() = 7"}.run(t, target).expect(t, 3, "stdin:4:1", "f() = 7 is false")
	}
	run(t, "transform", url, writeScript(t, addOne)).expect(t, 1, "read-only")
	run(t, "query", url, "from i, j: list(1..1000) report i, j end").expect(t, 1, "memory")
	run(t, "query", url, "1"+strings.Repeat(" ", 1024)).expect(t, 1, "--max-body")
}

func TestAServerOutlivesTheReaderOfItsLog(t *testing.T) {
	cmd := invocation{Env: []string{"TGDB_TOKEN=secret"}}.command(t, "serve", programStore(t), "--listen", "127.0.0.1:0", "--log-requests")
	output, err := cmd.StdoutPipe()
	servertest.Must(t, err)
	cmd.Stderr = cmd.Stdout
	servertest.Must(t, cmd.Start())
	defer func() { _ = cmd.Process.Kill() }()
	first, err := bufio.NewReader(output).ReadString('\n')
	servertest.Must(t, err)
	servertest.Must(t, output.Close())

	_, url, _ := strings.Cut(strings.TrimSpace(first), " at ")
	wantAnswer(t, url+"/#token=secret", "count(V)", "27")
	servertest.Must(t, cmd.Process.Signal(syscall.SIGTERM))
	servertest.Must(t, cmd.Wait())
}
