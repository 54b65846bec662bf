package view

import (
	"fmt"
	"slices"
	"strings"

	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
)

func number(v float64) string { return format.Number(v+0, 4) } // adding 0 turns −0 into 0

// Families up to this size are named member by member.
const fewMembers = 4

// describeValues writes named values in a few words each, a family as one.
func describeValues(names []string, values []float64) (phrases []string) {
	for _, family := range model.Families(names) {
		var all, set []string
		var own []float64
		for _, member := range family.Members {
			phrase := names[member.Place] + " = " + number(values[member.Place])
			all = append(all, phrase)
			own = append(own, values[member.Place])
			if values[member.Place] != 0 {
				set = append(set, phrase)
			}
		}
		if len(all) <= fewMembers {
			phrases = append(phrases, all...)
		} else {
			phrases = append(phrases, describeFamily(family, own, set))
		}
	}
	return phrases
}

// describeFamily sums up many values, given the phrases of those that are not 0.
func describeFamily(family model.Family, values []float64, set []string) string {
	const longestList = 20
	lo, hi := slices.Min(values), slices.Max(values)
	switch {
	case lo == hi:
		return fmt.Sprintf("all %d of %s = %s", len(values), family.Name, number(lo))
	case len(set) <= fewMembers:
		return fmt.Sprintf("%s, the other %s = 0", strings.Join(set, ", "), family.Name)
	case len(family.Axes) == 1 && len(values) <= longestList:
		return family.Name + " = " + format.Tuple(values, 3)
	case len(set) < len(values):
		return fmt.Sprintf("%d of %d %s are not 0, up to %s", len(set), len(values), family.Name, number(max(hi, -lo)))
	}
	return fmt.Sprintf("%d of %s from %s to %s", len(values), family.Name, number(lo), number(hi))
}

// listed joins at most so many phrases, and counts the rest.
func listed(phrases []string, most int) string {
	if len(phrases) <= most {
		return strings.Join(phrases, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(phrases[:most], ", "), len(phrases)-most)
}

// placesUpTo returns 0, 1, … count − 1, to be sorted.
func placesUpTo(count int) []int {
	places := make([]int, count)
	for i := range places {
		places[i] = i
	}
	return places
}
