package program_test

import (
	"fmt"
	"testing"

	"driftscope/internal/language/model/internal/program"
)

func TestFamilies(t *testing.T) {
	names := []string{"q[1,west]", "cost", "q[1,east]", "z.x[3]", "band[2].lo", "q[2,east]"}
	want := "[{q [[1 2] [west east]] [{0 [0 0]} {2 [0 1]} {5 [1 1]}]} {cost [] [{1 []}]} {z.x [[3]] [{3 [0]}]} {band.lo [[2]] [{4 [0]}]}]"
	got := fmt.Sprint(program.Families(names))
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
