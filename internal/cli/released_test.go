package cli_test

import (
	"encoding/csv"
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"driftscope/internal/fixture"
)

// A released file must replay the same for good, and released fields must stay.
// The files in testdata/released are therefore never edited.
func TestReleasedFilesAndFieldsStillWork(t *testing.T) {
	t.Chdir("testdata/released")
	for line, file := range map[string]string{
		"run format1.dpp --slots 3000": "format1.json", "optimum grid": "optimum.json", "sweep grid -V 50,200": "sweep.json", "rates grid --eps 0.05,0.02": "rates.json",
	} {
		want := json.RawMessage(read(file))
		if difference := lacks(ask[json.RawMessage](t, line), want); difference != "" {
			t.Errorf("%s: %s", line, difference)
		}
	}
	path := filepath.Join(t.TempDir(), "a.csv")
	for _, entry := range strings.Split(strings.TrimSpace(read("columns.txt")), "\n") {
		line, columns, _ := strings.Cut(strings.TrimSpace(entry), ": ")
		call(line + " --force --csv '" + path + "'")
		header := fixture.Must(csv.NewReader(strings.NewReader(read(path))).Read())
		for column := range strings.SplitSeq(columns, ",") {
			if !slices.Contains(header, column) {
				t.Errorf("%s: the column %s is gone", line, column)
			}
		}
	}
}

// lacks returns where got differs from want, apart from fields that were added.
func lacks(got, want json.RawMessage) string {
	var gotFields, wantFields map[string]json.RawMessage
	var gotItems, wantItems []json.RawMessage
	var a, b float64
	switch {
	case string(got) == string(want):
	case json.Unmarshal(want, &wantFields) == nil && json.Unmarshal(got, &gotFields) == nil && wantFields != nil:
		for name := range wantFields {
			if difference := lacks(gotFields[name], wantFields[name]); difference != "" {
				return name + ": " + difference
			}
		}
	case json.Unmarshal(want, &wantItems) == nil && json.Unmarshal(got, &gotItems) == nil && len(gotItems) == len(wantItems) && wantItems != nil:
		for i := range wantItems {
			if difference := lacks(gotItems[i], wantItems[i]); difference != "" {
				return difference
			}
		}
	case json.Unmarshal(want, &a) != nil || json.Unmarshal(got, &b) != nil || max(a-b, b-a) > 1e-9*(1+max(a, -a)):
		return string(got) + ", not " + string(want)
	}
	return ""
}
