package always

import (
	"encoding/binary"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/argmin"
)

// variable is one decision of the part, with everything that its sets offer it.
type variable struct {
	offers []offer
	free   bool // some offer is an interval
	digit  int
	span   expr.Interval // of all its offers in all states
}

// offer is a listed value or an interval, in the states where its set applies.
type offer struct {
	value  *expr.Node // nil for an interval
	lo, hi argmin.Coefficient
	when   model.Condition
}

func offerOf(r expr.Interval) offer {
	return offer{lo: argmin.NewCoefficient(expr.Number(r.Lo)), hi: argmin.NewCoefficient(expr.Number(r.Hi))}
}

func (o *offer) at(in []float64) expr.Interval {
	return expr.Interval{Lo: o.lo.At(in), Hi: o.hi.At(in)}
}

// isKnown reports whether its ends are the same in every slot.
func (o *offer) isKnown() bool { return o.lo.IsKnown() && o.hi.IsKnown() }

// digit is some variables that are chosen jointly. An option picks an offer for each.
type digit struct {
	vars    []int
	options [][]int32
}

// isListed reports whether the variable has a choice between offers.
func (v *variable) isListed() bool { return len(v.offers) > 1 }

// isPlain reports whether its offers are the same numbers in every slot.
func (v *variable) isPlain() bool {
	return !slices.ContainsFunc(v.offers, func(o offer) bool {
		return o.value == nil || o.value.Op != expr.Const || len(o.when) > 0
	})
}

// setReader gathers a part's variables and digits from the program's sets.
type setReader struct {
	program *model.Program
	part    *model.Part
	vars    []variable
	picks   map[int][][]int32 // by set: its options, as an offer for each of its variables
}

func readSets(p *model.Program, part *model.Part) ([]variable, []digit) {
	r := setReader{program: p, part: part, vars: make([]variable, len(part.Vars)), picks: map[int][][]int32{}}
	var digits []digit
	digitOf := map[int]int{}
	for v, global := range part.Vars {
		d, seen := digitOf[p.Vars[global].Group]
		if !seen {
			d = len(digits)
			digitOf[p.Vars[global].Group] = d
			digits = append(digits, digit{})
		}
		digits[d].vars = append(digits[d].vars, v)
		r.vars[v].span = p.Vars[global].Range
		for _, set := range p.Vars[global].Sets {
			r.readSet(set)
		}
	}
	for d := range digits {
		r.combine(&digits[d], slices.Repeat([]int32{none}, len(digits[d].vars)))
	}
	digits = slices.DeleteFunc(digits, func(d digit) bool {
		return !slices.ContainsFunc(d.vars, func(v int) bool { return r.vars[v].isListed() })
	})
	for d := range digits {
		digits[d].dropRepeats()
		for _, v := range digits[d].vars {
			r.vars[v].digit = d
		}
	}
	return r.vars, digits
}

func (r *setReader) place(global int) int {
	v, _ := slices.BinarySearch(r.part.Vars, global)
	return v
}

func (r *setReader) readSet(index int) {
	if r.picks[index] != nil {
		return
	}
	set := &r.program.Sets[index]
	if set.Options == nil {
		v := &r.vars[r.place(set.Vars[0])]
		r.picks[index] = [][]int32{{int32(len(v.offers))}}
		v.free = true
		v.offers = append(v.offers, offer{lo: argmin.NewCoefficient(set.Lo), hi: argmin.NewCoefficient(set.Hi), when: set.When})
		return
	}
	options := make([][]int32, len(set.Options))
	for i, global := range set.Vars {
		v := &r.vars[r.place(global)]
		known := map[float64]int32{}
		for o, option := range set.Options {
			value := option[i]
			pick, seen := known[value.Value]
			if !seen || value.Op != expr.Const {
				pick = int32(len(v.offers))
				point := argmin.NewCoefficient(value)
				v.offers = append(v.offers, offer{value: value, lo: point, hi: point, when: set.When})
			}
			if value.Op == expr.Const {
				known[value.Value] = pick
			}
			options[o] = append(options[o], pick)
		}
	}
	r.picks[index] = options
}

// combine adds to a digit each way to complete a partial option from its sets.
func (r *setReader) combine(d *digit, partial []int32) {
	first := slices.Index(partial, none)
	if first < 0 {
		d.options = append(d.options, partial)
		return
	}
	for _, set := range r.program.Vars[r.part.Vars[d.vars[first]]].Sets {
		var places []int
		for _, global := range r.program.Sets[set].Vars {
			place, _ := slices.BinarySearch(d.vars, r.place(global))
			places = append(places, place)
		}
		if slices.ContainsFunc(places, func(i int) bool { return partial[i] != none }) {
			continue
		}
		for _, picks := range r.picks[set] {
			option := slices.Clone(partial)
			for i, place := range places {
				option[place] = picks[i]
			}
			r.combine(d, option)
		}
	}
}

func (d *digit) dropRepeats() {
	seen := map[string]bool{}
	d.options = slices.DeleteFunc(d.options, func(option []int32) bool {
		key := string(appendKey(nil, option...))
		repeated := seen[key]
		seen[key] = true
		return repeated
	})
}

// take writes an option into picks, which has an offer for each variable of the part.
func (d *digit) take(option int, picks []int32) {
	for i, v := range d.vars {
		picks[v] = d.options[option][i]
	}
}

// appendKey spells numbers out, to look them up in a map.
func appendKey(key []byte, numbers ...int32) []byte {
	for _, number := range numbers {
		key = binary.AppendVarint(key, int64(number))
	}
	return key
}
