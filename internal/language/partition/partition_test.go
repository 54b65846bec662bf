package partition_test

import (
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"driftscope/internal/fixture"
	"driftscope/internal/language/partition"
)

func TestGroupsComeInOrder(t *testing.T) {
	keys := [][]int{{7}, {}, {-1}, {8}, {8, 7}, {-1}}
	got := partition.Linked(len(keys), func(item int) []int { return keys[item] })
	want := [][]int{{0, 3, 4}, {1}, {2, 5}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// spread gives each item the least item that a chain of shared keys reaches.
func spread(keys [][]int) []int {
	least := make([]int, len(keys))
	for item := range keys {
		least[item] = item
	}
	for range keys {
		for a := range keys {
			for b := range keys {
				if slices.ContainsFunc(keys[a], func(key int) bool { return slices.Contains(keys[b], key) }) {
					least[a] = min(least[a], least[b])
				}
			}
		}
	}
	return least
}

func TestItemsShareAGroupJustIfAChainOfKeysJoinsThem(t *testing.T) {
	fixture.Check(t, func(t *rapid.T) {
		keys := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, 15), 0, 3), 1, 14).Draw(t, "keys")
		got := slices.Repeat([]int{-1}, len(keys))
		for _, group := range partition.Linked(len(keys), func(item int) []int { return keys[item] }) {
			for _, item := range group {
				got[item] = group[0]
			}
		}
		if !slices.Equal(got, spread(keys)) {
			t.Fatalf("got %v, want %v", got, spread(keys))
		}
	})
}
