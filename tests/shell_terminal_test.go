//go:build unix

package tests

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"

	"github.com/tgdb/tgdb/internal/server/servertest"
)

const (
	keyUp, keyLeft, keyHome      = "\x1b[A", "\x1b[D", "\x01"
	keyCancel, keyEnd, keySearch = "\x03", "\x04", "\x12"

	screenWidth, screenHeight = 60, 16
)

// A terminal runs a shell on a pseudo-terminal, and shows what a person would see.
type terminal struct {
	t        *testing.T
	cmd      *exec.Cmd
	keyboard *os.File
	exitCode <-chan int

	mutex  sync.Mutex
	screen *vt.Emulator
	raw    []byte
}

func openTerminal(t *testing.T, store string, env ...string) *terminal {
	t.Helper()
	env = append([]string{"TERM=xterm", "NO_COLOR=", "TGDB_HISTORY=", "INPUTRC=" + os.DevNull}, env...)
	term := &terminal{t: t, cmd: invocation{Env: env}.command(t, store), screen: vt.NewEmulator(screenWidth, screenHeight)}
	var err error
	term.keyboard, err = pty.StartWithSize(term.cmd, &pty.Winsize{Cols: screenWidth, Rows: screenHeight})
	servertest.Must(t, err)
	go term.display()
	term.exitCode = servertest.Go(func() int {
		_ = term.cmd.Wait()
		return term.cmd.ProcessState.ExitCode()
	})
	t.Cleanup(func() {
		_ = term.cmd.Process.Kill()
		_ = term.keyboard.Close()
	})
	term.press("", "tgdb>")
	return term
}

func (term *terminal) display() {
	for buffer := make([]byte, 4096); ; {
		n, err := term.keyboard.Read(buffer)
		if err != nil {
			return
		}
		term.mutex.Lock()
		term.raw = append(term.raw, buffer[:n]...)
		_, _ = term.screen.Write(buffer[:n])
		term.mutex.Unlock()
	}
}

var lineEnd = regexp.MustCompile(` *\n`)

func (term *terminal) seen() (screen, raw string) {
	term.mutex.Lock()
	defer term.mutex.Unlock()
	return strings.TrimSpace(lineEnd.ReplaceAllString(term.screen.String(), "\n")), string(term.raw)
}

// press types keys, and waits until the screen ends in these lines, where "…" stands for any text.
func (term *terminal) press(keys string, lines ...string) {
	term.t.Helper()
	_, err := term.keyboard.WriteString(keys)
	servertest.Must(term.t, err)
	want := strings.Join(lines, "\n")
	pattern := regexp.MustCompile(`(?s)(^|\n)` + strings.ReplaceAll(regexp.QuoteMeta(want), "…", ".*") + "$")
	for start := time.Now(); ; time.Sleep(5 * time.Millisecond) {
		if screen, _ := term.seen(); pattern.MatchString(screen) {
			return
		} else if time.Since(start) > servertest.Patience {
			term.t.Fatalf("after %q the screen is\n%s\n\nwant it to end in\n%s", keys, screen, want)
		}
	}
}

func (term *terminal) wantExit(want int) {
	term.t.Helper()
	if code := servertest.Receive(term.t, term.exitCode); code != want {
		term.t.Fatalf("exit %d, want %d", code, want)
	}
}

func TestTerminalEditsSeveralLines(t *testing.T) {
	t.Parallel()
	term := openTerminal(t, programStore(t))
	term.press("list(1..99)\r", "└────┘", "99 rows, 59 more than shown", "tgdb>") // now in the last row
	term.press("1 +\r20 +\r300", "99 rows…", "tgdb> 1 +", "      20 +", "      300")
	term.press(keyUp+keyUp+keyHome+"400\r", "99 rows…", "tgdb> 4001 +", "      20 +", "      300", "4321", "tgdb>")
	term.press("'ad'"+keyLeft+keyLeft+"日本é\r", "a日本éd", "tgdb>")
	term.press("true\x1b\rand false\r", "tgdb> true", "      and false", "false", "tgdb>")
	term.press("\x1b[200~x\rwhere x := 7\x1b[201~\r", "tgdb> x", "      where x := 7", "7", "tgdb>")
	term.press("1\r2\r", "tgdb> 1", "1", "tgdb> 2", "2", "tgdb>")
	term.press("list('"+strings.Repeat("wide", 20)+"')\r", "┌"+strings.Repeat("─", screenWidth-2)+"┐", "│ wide… │", "└…┘", "tgdb>")
	term.press(keyEnd, "tgdb>")
	term.wantExit(0)
}

func TestTerminalWithViKeys(t *testing.T) {
	t.Parallel()
	term := openTerminal(t, programStore(t), "INPUTRC="+writeFile(t, "inputrc", "set editing-mode vi\n"))
	term.press("12+3\x1b", "tgdb> 12+3")
	term.press("0x\r", "tgdb> 2+3", "5", "tgdb>")
	term.press(".maxrows 2\rV\r", "27 rows, 25 more than shown", "tgdb>")
}

func TestTerminalCompletes(t *testing.T) {
	t.Parallel()
	term := openTerminal(t, programStore(t))
	term.press("exi\t c: V{SymC\t} @ isEm\t(c -->{ta\t}) or c.sym\t = ''", "tgdb> exists c: V{SymConst} @ isEmpty(c -->{target}) or c.sy", "mbol = ''")
	term.press(keyCancel, "tgdb>")
	term.press("V{Con\t", "tgdb> V{Con", "vertex classes", "Cond  Const")
	term.press("\t\t}[0].value\r", "tgdb> V{Const}[0].value", "1", "tgdb>")
	term.press("V{\t", "tgdb> V{", "… more; type a further letter", "vertex classes", "Add…")
}

func TestTerminalKeepsItsHistory(t *testing.T) {
	t.Parallel()
	var old strings.Builder
	for n := range 100 {
		fmt.Fprintf(&old, "\"abs(%d)\"\n", n)
	}
	store, history := programStore(t), "TGDB_HISTORY="+writeFile(t, "history", old.String())
	term := openTerminal(t, store, history)
	term.press("count(\rV)\r.quit\r", "27", "tgdb> .quit")
	term.wantExit(0)

	term = openTerminal(t, store, history)
	term.press(keyUp+keyUp, "tgdb> count(", "      V)")
	term.press("\r", "27", "tgdb>")
	term.press(keySearch+"ABS(4", "tgdb> abs(49)", "search: ABS(4")
	term.press(keySearch+"x", "tgdb> abs(48)", "search (no match): ABS(4x")
	term.press(keyCancel, "27", "tgdb>")
	term.press(keySearch+"(7)\r", "tgdb> abs(7)", "7", "tgdb>")
}

func TestTerminalSurvivesErrorsAndInterrupts(t *testing.T) {
	t.Parallel()
	url, _ := serve(t, programStore(t))
	for _, store := range []string{programStore(t), url} {
		term := openTerminal(t, store)
		term.press(".begin\r", "tgdb*>")
		term.press(addOne+"\r", "Pending…", "tgdb*>")
		term.press(".read "+writeScript(t, addOne+"Assert <== false;")+"\r", "error: …", "cause: …", "tgdb*>")
		term.press(".read "+writeScript(t, addOne+`SysOut <== "running";`+neverEnds)+"\r", "running…")
		term.press(keyCancel, "^C", "error: …", "tgdb*>")
		term.press("from v: V\r"+keyCancel, "tgdb*> from v: V…", "tgdb*>")
		term.press(".commit\r", "Committed.", "tgdb>")
		wantAnswer(t, store, listConstants, "[2,3,7,8,41]")
		term.press("quit\r", "hint: commands start with a dot: .quit", "tgdb>")

		term.press(".begin\r"+addOne+"\r", "Pending…", "tgdb*>")
		servertest.Must(t, term.cmd.Process.Signal(syscall.SIGHUP))
		term.wantExit(130)
		wantAnswer(t, store, listConstants, "[2,3,7,8,41]")
	}
}

func TestTerminalColours(t *testing.T) {
	t.Parallel()
	store, colour := programStore(t), regexp.MustCompile(`\x1b\[[\d;]*[349]\d[\d;]*m`)
	for env, want := range map[string]bool{"NO_COLOR=": true, "NO_COLOR=1": false, "TERM=dumb": false} {
		term := openTerminal(t, store, env)
		term.press("from c: V{Cons\t} report c.valeu end\r", "error: …", "tgdb>")
		_, raw := term.seen()
		if colour.MatchString(raw) != want || strings.Contains(raw, "\x1b[32mfrom") != want {
			t.Errorf("%s gives %q", env, raw)
		}
	}
}

func TestTerminalWarnsOfALostHistory(t *testing.T) {
	t.Parallel()
	term := openTerminal(t, programStore(t), "TGDB_HISTORY="+filepath.Join(t.TempDir(), "no", "folder"))
	term.press("1\r", "1", "warning: the history is not saved…", "tgdb>")
}
