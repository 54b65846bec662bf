// Package partition groups things that are linked by shared keys.
package partition

// Linked splits the items 0…n−1 into groups, joining any two that share a key.
// Groups, and the items in each, come in ascending order.
func Linked(n int, keys func(item int) []int) [][]int {
	parent := make([]int, n)
	root := func(i int) int {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	holder := map[int]int{}
	for item := range n {
		parent[item] = item
		for _, key := range keys(item) {
			other, held := holder[key]
			if held {
				a, b := root(item), root(other)
				parent[max(a, b)] = min(a, b)
			} else {
				holder[key] = item
			}
		}
	}
	var groups [][]int
	place := make([]int, n)
	for item := range n {
		r := root(item)
		if r == item {
			place[r] = len(groups)
			groups = append(groups, nil)
		}
		groups[place[r]] = append(groups[place[r]], item)
	}
	return groups
}
