package study

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Fit is the slope of a line through points on log-log axes.
type Fit struct {
	Exponent float64 // NaN with fewer than two points
	Error    float64 // its standard error; NaN with fewer than three
}

// fit leaves out the points that are not positive numbers.
func fit(points int, at func(i int) (x, y float64)) Fit {
	var xs, ys []float64
	for i := range points {
		x, y := at(i)
		if x > 0 && y > 0 && !math.IsInf(y, 0) {
			xs = append(xs, math.Log(x))
			ys = append(ys, math.Log(y))
		}
	}
	f := Fit{math.NaN(), math.NaN()}
	if len(xs) < 2 || slices.Min(xs) == slices.Max(xs) {
		return f
	}
	offset, slope := stat.LinearRegression(xs, ys, nil, false)
	f.Exponent = slope
	if len(xs) > 2 {
		squares := 0.0
		for i, x := range xs {
			squares += math.Pow(ys[i]-offset-slope*x, 2)
		}
		f.Error = math.Sqrt(squares / float64(len(xs)-2) / (stat.Variance(xs, nil) * float64(len(xs)-1)))
	}
	return f
}
