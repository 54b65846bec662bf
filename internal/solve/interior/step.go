package interior

import (
	"context"
	"math"
	"slices"
)

// step moves the point, and reports whether it could. It predicts how far a step
// aimed at zero slack gets, and centres more if that is not far.
func (s *solver) step(ctx context.Context) bool {
	s.fillDiagonal()
	if !s.factor(ctx) {
		return false
	}
	wanted := make([]float64, len(s.gaps))
	guess := s.newton(wanted, 0)
	primal, dual := s.reach(guess, 1)
	centring := s.centring(s.plus(guess, primal, dual).slack())
	for i := range wanted {
		wanted[i] = centring * s.off.slack / s.pairs
		if !s.style.Careful {
			wanted[i] -= float64(min(primal, dual) * guess.gaps[i] * guess.prices[i])
		}
	}
	return s.move(ctx, s.newton(wanted, centring))
}

// fillDiagonal writes Θ and Δ.
func (s *solver) fillDiagonal() {
	n := s.n
	// A variable far from its bounds would otherwise drown the others in rounding.
	anchor := s.byPrecision(1e-14, 1e-9)
	for j := range n {
		s.values[j] = s.prices[j]/s.gaps[j] + s.prices[n+j]/s.gaps[n+j] + anchor*s.pullSizes[j]/s.stride(j, s.x)
	}
	for k := 1; k < len(s.Rows); k++ {
		if !s.Rows[k].Equality {
			s.values[s.unknown(k)] = -s.gaps[2*n+k] / s.prices[2*n+k]
		}
	}
}

// centring returns the share of the slack that the next step aims to leave.
func (s *solver) centring(predictedSlack float64) float64 {
	ratio := min(1, predictedSlack/s.off.slack)
	share := ratio * ratio * ratio
	if s.curved { // gaps that close ahead of the residuals jam the point against the boundary
		lag := (s.off.primal + float64(0.01*s.off.dual)) / s.off.slack
		share = max(share, 0.01, 0.3*min(1, lag))
	}
	if s.style.Careful {
		share = max(share, 0.2)
	}
	return share
}

// newton returns the step that would bring each gap times its price to wanted,
// and leave a share of each row's miss. Misses that close ahead of the gaps would
// drive the multipliers to infinity where there is no Slater point (Haeser, Hinder
// and Ye, "On the Behavior of Lagrange Multipliers in Convex and Nonconvex
// Infeasible Interior Point Methods").
func (s *solver) newton(wanted []float64, left float64) point {
	n := s.n
	short := func(i int) float64 { return wanted[i] - float64(s.gaps[i]*s.prices[i]) }
	right := make([]float64, len(s.signs))
	for j := range n {
		right[j] = -s.pull[j] + short(j)/s.gaps[j] - short(n+j)/s.gaps[n+j]
	}
	for k := 1; k < len(s.Rows); k++ {
		i := 2*n + k
		right[s.unknown(k)] = float64(left*(s.levels[k]+s.gaps[i])) - s.levels[k]
		if !s.Rows[k].Equality {
			right[s.unknown(k)] -= wanted[i] / s.prices[i]
		}
	}
	found := s.solve(right)
	step := point{found[:n], make([]float64, len(s.gaps)), make([]float64, len(s.gaps))}
	moveGap := func(i int, by float64) {
		step.gaps[i] = by
		step.prices[i] = (short(i) - float64(s.prices[i]*by)) / s.gaps[i]
	}
	for j, dx := range step.x {
		moveGap(j, dx)
		moveGap(n+j, -dx)
	}
	for k := 1; k < len(s.Rows); k++ {
		i := 2*n + k
		step.prices[i] = found[s.unknown(k)]
		if !s.Rows[k].Equality {
			step.gaps[i] = (short(i) - float64(s.gaps[i]*step.prices[i])) / s.prices[i]
		}
	}
	return step
}

// reach returns the longest steps, up to 1, that use a share of any gap or price.
func (s *solver) reach(step point, share float64) (primal, dual float64) {
	primal, dual = 1, 1
	for i, gap := range s.gaps {
		if gap > 0 && primal*step.gaps[i] < -share*gap {
			primal = -share * gap / step.gaps[i]
		}
		if gap > 0 && dual*step.prices[i] < -share*s.prices[i] {
			dual = -share * s.prices[i] / step.prices[i]
		}
	}
	if s.curved || s.style.Careful {
		return min(primal, dual), min(primal, dual)
	}
	return primal, dual
}

// move takes as much of a step as the merit allows, and reports whether any did.
func (s *solver) move(ctx context.Context, step point) bool {
	if slices.ContainsFunc(step.prices, math.IsNaN) {
		return false
	}
	share, allowed := 0.995, 10*s.merit()
	if s.style.Careful {
		share = 0.9
		allowed = s.merit()
	}
	from := s.point
	primal, dual := s.reach(step, share)
	for tries := 0; tries < 30 && ctx.Err() == nil; tries++ {
		s.point = from.plus(step, primal, dual)
		if s.measure(ctx) && s.merit() < allowed {
			return true
		}
		primal /= 2
		dual /= 2
	}
	return false
}
