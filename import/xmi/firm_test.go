package xmi_test

import (
	"testing"

	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/txn/txntest"
)

func TestFirmGraphsEqualTheirGXL(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads megabytes")
	}
	for _, name := range []string{"min", "zero", "const", "testcase", "1000"} {
		opts := importer.Options{Schemas: inputs(testenv.Shared(t, "firm", "xmi", "firm.ecore"))}
		want := mustImport(t, opts, testenv.Shared(t, "firm", "gxl", name+".gxl"))
		got := mustImport(t, importer.Options{Strict: true}, testenv.Shared(t, "firm", "xmi", name+".xmi"))
		equalText(t, txntest.Dump(got), txntest.Dump(want))
	}
}
