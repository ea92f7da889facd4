package tests

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/internal/testenv"
)

const pageSize = 4096

// A damageSubject is a store with indexes and a history, and the right answers
// of some commands that read it.
type damageSubject struct {
	content string
	reads   [][]string // a command and what follows the store
	answers []string
}

func newDamageSubject(t *testing.T) damageSubject {
	store := importStore(t, ringFile(t, 3000))
	mustRun(t, "index", store, "add", "Node.name")
	mustRun(t, "transform", store, writeScript(t, churnRing))
	s := damageSubject{content: contentOf(t, store), reads: [][]string{
		{"export", "-", "--format", "tg"},
		{"query", `tup(count(firstVertex() -->+), from n: V{Node} with n.name >= "new" report id(n) end)`, "--format", "json"},
		{"log", "--format", "json"},
	}}
	for i := range s.reads {
		s.answers = append(s.answers, s.read(t, store, i).Stdout)
	}
	return s
}

func (s damageSubject) read(t *testing.T, store string, i int) result {
	return capped.run(t, append([]string{s.reads[i][0], store}, s.reads[i][1:]...)...)
}

func writeDamaged(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "damaged.tgdb")
	if err := os.WriteFile(path, content, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// wantRightOrRefused also demands that check passes only a store that answers everything.
func (s damageSubject) wantRightOrRefused(t *testing.T, store string) {
	t.Helper()
	checked := capped.run(t, "check", store)
	if checked.Code != 0 {
		checked.expect(t, 5, "store")
	}
	for i, want := range s.answers {
		switch r := s.read(t, store, i); {
		case r.Code != 0 && checked.Code == 0:
			t.Fatalf("check found nothing, but %v", r)
		case r.Code != 0:
			r.expect(t, 5, "store")
		case r.Stdout != want && !strings.Contains(r.Stderr, "fallen back"):
			t.Fatalf("a wrong answer: %v", r)
		}
	}
}

func TestDamageIsReportedAndNeverServed(t *testing.T) {
	t.Parallel()
	s, random := newDamageSubject(t), rand.New(rand.NewPCG(3, 4))
	script := writeScript(t, churnRing)
	for round := range testenv.Scaled(3, 40, 1500) {
		content := []byte(s.content)
		switch at := random.IntN(len(content)); round % 4 {
		case 0:
			content = content[:at]
		case 1: // page headers steer the reader, so they get more than their share
			content[at/pageSize*pageSize+at%80] ^= 1 << random.IntN(8)
		default:
			content[at] ^= 1 << random.IntN(8)
		}
		store := writeDamaged(t, content)
		s.wantRightOrRefused(t, store)
		for _, args := range [][]string{{"transform", store, script}, {"undo", store}, {"compact", store}} {
			if r := capped.run(t, args...); r.Code != 0 && !strings.Contains(r.Stderr, "nothing to undo") {
				r.expect(t, 5, "store")
			}
		}
	}
}

func TestRepairMendsAllButTheRecords(t *testing.T) {
	t.Parallel()
	s := newDamageSubject(t)
	mended, refused := 0, 0
	for page := 2; page < len(s.content)/pageSize; page += testenv.Scaled(23, 3, 1) {
		content := []byte(s.content)
		clear(content[page*pageSize:][:pageSize])
		store := writeDamaged(t, content)
		if run(t, "check", store).Code == 0 {
			continue
		}
		if r := run(t, "check", store, "--repair"); r.Code != 0 {
			r.expect(t, 5, "store")
			refused++
			continue
		}
		mended++
		for i, want := range s.answers[:2] {
			if r := s.read(t, store, i); r.Stdout != want {
				t.Fatalf("page %d was lost, and after the repair %v", page, r)
			}
		}
	}
	if t.Logf("%d mended, %d refused", mended, refused); !testing.Short() && (mended == 0 || refused == 0) {
		t.Error("the lost pages should be of both kinds")
	}
}

func TestFallingBackToAnOlderCommitWarns(t *testing.T) {
	store := programStore(t)
	mustRun(t, "transform", store, writeScript(t, addOne))
	warned := 0
	for page := range 2 {
		content := []byte(contentOf(t, store))
		content[page*pageSize+64] ^= 1
		r := run(t, "query", writeDamaged(t, content), listConstants, "--format", "json")
		want := "[2,3,7,8,41]"
		if strings.Contains(r.Stderr, "fallen back") {
			want = programConstants
			warned++
		}
		if r.expect(t, 0); r.Stdout != want+"\n" {
			t.Errorf("want %s: %v", want, r)
		}
	}
	if warned != 1 {
		t.Errorf("%d of the two meta pages gave a warning", warned)
	}
}
