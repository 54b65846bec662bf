package optimum_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// planted is a problem built around its optimum, so that it can be bent in ways
// whose effect is known. Its numbers are tenths, which float64 cannot hold exactly.
type planted struct {
	vars  []plantedVar
	rows  []plantedRow
	guise guise
}

// guise is a way to write a problem that leaves its optimum as it is, but sends it
// down another path of the search.
type guise int

const (
	bare       guise = iota
	tied             // a square ties two variables together
	inStates         // the variables are chosen anew in each of some random states
	underLimit       // an always row that does not bind ties them
	withSwitch       // a useless binary is tied to them, so columns are generated
)

// extraCost is zero at the optimum, and so is its slope.
func (p *planted) extraCost() (declarations, cost string) {
	last := len(p.vars) - 1
	offset := fmt.Sprintf("(0.3 x0 - 0.7 x%d - %v)", last, typed(0.3*p.vars[0].at-0.7*p.vars[last].at))
	switch p.guise {
	case tied:
		return "", offset + "^2"
	case inStates:
		return "random s ~ {0: 0.2, 1: 0.3, 2: 0.5}\n", "s * " + offset + "^2"
	case withSwitch:
		return "var on in {0, 1}\n", "on * (1 + " + offset + "^2)"
	case underLimit:
		return "always " + offset + " <= 1000\n", "0"
	}
	return "", "0"
}

type plantedVar struct {
	at           float64 // in the optimum
	below, above float64 // the room to each bound; 0 if the bound holds it
	slope        float64 // what its bound takes up
	square, kink float64 // the cost's curved terms around the optimum
}

type plantedRow struct {
	coefs        []float64
	equality     bool
	price, slack float64
	scale        float64
}

func tenths(rng *rand.Rand, lo, hi int) float64 { return float64(10*lo+rng.IntN(10*(hi-lo)+1)) / 10 }

func plant(rng *rand.Rand, most int, curved bool) *planted {
	p := &planted{vars: make([]plantedVar, 1+rng.IntN(most))}
	for j := range p.vars {
		v := plantedVar{at: tenths(rng, -5, 5), below: tenths(rng, 1, 9), above: tenths(rng, 1, 9)}
		switch kind := rng.IntN(8); {
		case kind == 0:
			v.below = 0
			v.slope = tenths(rng, 1, 3)
		case kind == 1:
			v.above = 0
			v.slope = -tenths(rng, 1, 3)
		case kind <= 3 && curved:
			v.square = tenths(rng, 1, 3)
		case kind == 4 && curved:
			v.kink = tenths(rng, 1, 3)
		}
		p.vars[j] = v
	}
	for range 1 + rng.IntN(most) {
		row := plantedRow{coefs: make([]float64, len(p.vars)), price: tenths(rng, 1, 3), scale: 1}
		for j := range row.coefs {
			row.coefs[j] = tenths(rng, -3, 3) * float64(rng.IntN(2))
		}
		row.coefs[rng.IntN(len(p.vars))] = tenths(rng, 1, 3)
		switch rng.IntN(5) {
		case 0:
			row.equality = true
		case 1, 2:
			row.price = 0
			row.slack = tenths(rng, 1, 3)
		}
		p.rows = append(p.rows, row)
	}
	return p
}

// widen moves every bound that does not hold its variable out to ±bound.
func (p *planted) widen(bound float64) {
	for j := range p.vars {
		v := &p.vars[j]
		if v.below > 0 {
			v.below = bound + v.at
		}
		if v.above > 0 {
			v.above = bound - v.at
		}
	}
}

func (p *planted) scaleRows(rng *rand.Rand) {
	for k := range p.rows {
		p.rows[k].scale = math.Pow10(rng.IntN(13) - 6)
	}
}

func (p *planted) repeatRow(rng *rand.Rand) { p.rows = append(p.rows, p.rows[rng.IntN(len(p.rows))]) }

// contradict adds a row that a sum of the others rules out by a margin.
func (p *planted) contradict(rng *rand.Rand, margin float64) {
	against := plantedRow{coefs: make([]float64, len(p.vars)), slack: -margin, scale: 1}
	for range 1 + rng.IntN(3) {
		row := p.rows[rng.IntN(len(p.rows))]
		against.slack -= row.slack
		for j, coef := range row.coefs {
			against.coefs[j] = typed(against.coefs[j] - coef)
		}
	}
	p.rows = append(p.rows, against)
}

// typed rounds away what arithmetic added to a decimal number.
func typed(v float64) float64 { return math.Round(v*1e12) / 1e12 }

func (p *planted) costSlope(j int) float64 {
	slope := p.vars[j].slope
	for _, row := range p.rows {
		slope -= row.price * row.coefs[j]
	}
	return typed(slope)
}

func (p *planted) value() float64 {
	value := 0.0
	for j, v := range p.vars {
		value += p.costSlope(j) * v.at
	}
	return typed(value)
}

func (p *planted) String() string {
	var text, cost strings.Builder
	for j, v := range p.vars {
		fmt.Fprintf(&text, "var x%d in [%.14g, %.14g]\n", j, v.at-v.below, v.at+v.above)
		fmt.Fprintf(&cost, " + %v x%d + %v (x%[2]d - %[4]v)^2 + %[5]v abs(x%[2]d - %[4]v)", p.costSlope(j), j, v.square, v.at, v.kink)
	}
	declarations, extra := p.extraCost()
	mean := "mean"
	if p.guise <= tied {
		mean = ""
	}
	fmt.Fprintf(&text, "%sminimize %s(%s%s)\n", declarations, mean, extra, &cost)
	for _, row := range p.rows {
		level := row.slack
		text.WriteString(mean + "(0")
		for j, coef := range row.coefs {
			level += coef * p.vars[j].at
			fmt.Fprintf(&text, " + %.14g x%d", row.scale*coef, j)
		}
		relation := "<="
		if row.equality {
			relation = "=="
		}
		fmt.Fprintf(&text, ") %s %.15g\n", relation, row.scale*typed(level))
	}
	return text.String()
}

// isUnique reports whether the tight rows are independent in the free variables.
// Every tight row, bound and kink has a price to spare, so that decides it.
func (p *planted) isUnique() bool {
	tight := slices.DeleteFunc(slices.Clone(p.rows), func(row plantedRow) bool { return row.slack > 0 })
	if len(tight) == 0 {
		return true
	}
	matrix := mat.NewDense(len(tight), len(p.vars), nil)
	for k, row := range tight {
		for j, v := range p.vars {
			if v.slope == 0 && v.kink == 0 {
				matrix.Set(k, j, row.coefs[j])
			}
		}
	}
	var svd mat.SVD
	svd.Factorize(matrix, mat.SVDNone)
	return svd.Rank(1e-12) == len(tight)
}

// worstMiss returns by how much x misses a row, before scaling.
func (p *planted) worstMiss(x []float64) float64 {
	worst := 0.0
	for _, row := range p.rows {
		miss := -row.slack
		for j, coef := range row.coefs {
			miss += coef * (x[j] - p.vars[j].at)
		}
		if row.equality {
			miss = math.Abs(miss)
		}
		worst = max(worst, miss)
	}
	return worst
}
