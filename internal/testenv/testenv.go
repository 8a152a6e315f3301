// Package testenv finds what some tests need and a machine may lack.
package testenv

import (
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// Root returns the folder of the module.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// Tool returns the path of a program, or of any file that is named in full. Without it
// the test is skipped, or fails if EHNET_REQUIRE_TOOLS is set, as it is in CI.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if _, absent := os.Stat(name); filepath.IsAbs(name) && absent == nil {
		return name
	}
	if err != nil && os.Getenv("EHNET_REQUIRE_TOOLS") != "" {
		t.Fatalf("%s is not installed", name)
	}
	if err != nil {
		t.Skipf("%s is not installed", name)
	}
	return path
}

// Outside returns the path of a file of outside reference data, which is kept
// beside the checkout and not distributed. Without it the test is skipped.
func Outside(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(), "..", "shared", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("no outside reference data: %s", name)
	}
	return path
}

// A Row is a row of a CSV file, by column name.
type Row map[string]string

// Number returns a cell as a number; 0 if it is empty or no number.
func (r Row) Number(column string) float64 {
	x, _ := strconv.ParseFloat(r[column], 64)
	return x
}

// Rows reads a CSV file that has a header and at least one row.
func Rows(t testing.TB, path string) []Row {
	t.Helper()
	file, err := os.Open(path)
	require.NoError(t, err)
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)
	require.Greater(t, len(records), 1, "%s has no rows", path)
	var rows []Row
	for _, record := range records[1:] {
		row := Row{}
		for i, column := range records[0] {
			row[column] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// Golden compares text with a stored file, or rewrites the file if EHNET_UPDATE is set.
func Golden(t testing.TB, path, got string) {
	t.Helper()
	if os.Getenv("EHNET_UPDATE") != "" {
		require.NoError(t, os.WriteFile(path, []byte(got), 0o666))
	}
	want, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, string(want), got, "%s differs; if the new content is right, run with EHNET_UPDATE=1", path)
}
