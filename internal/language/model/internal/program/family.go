package program

import "strings"

// Family is the names that differ in their subscripts alone. A name without
// subscripts is a family of one, with no Axes.
type Family struct {
	Name    string     // q for q[1,2], z.x for z.x[3], band.lo for band[2].lo
	Axes    [][]string // the values of each subscript, in order of first appearance
	Members []Member   // not every combination of values need have one
}

// Member is one name of a Family.
type Member struct {
	Place int   // in the list of names
	Cell  []int // its place on each axis
}

// Families groups names, in order of first appearance.
func Families(names []string) []Family {
	type shape struct {
		name string
		axes int
	}
	type tick struct {
		family, axis int
		value        string
	}
	var families []Family
	placeOf := map[shape]int{}
	cellOf := map[tick]int{}
	for place, name := range names {
		bare, subscripts := SplitName(name)
		f, known := placeOf[shape{bare, len(subscripts)}]
		if !known {
			f = len(families)
			placeOf[shape{bare, len(subscripts)}] = f
			families = append(families, Family{Name: bare, Axes: make([][]string, len(subscripts))})
		}
		family := &families[f]
		member := Member{Place: place}
		for axis, value := range subscripts {
			cell, known := cellOf[tick{f, axis, value}]
			if !known {
				cell = len(family.Axes[axis])
				cellOf[tick{f, axis, value}] = cell
				family.Axes[axis] = append(family.Axes[axis], value)
			}
			member.Cell = append(member.Cell, cell)
		}
		family.Members = append(family.Members, member)
	}
	return families
}

// SplitName parts a member's name into its family's name and its subscripts.
func SplitName(name string) (family string, subscripts []string) {
	for {
		before, rest, _ := strings.Cut(name, "[")
		inside, after, closed := strings.Cut(rest, "]")
		if !closed {
			return family + name, subscripts
		}
		family += before
		subscripts = append(subscripts, strings.Split(inside, ",")...)
		name = after
	}
}
