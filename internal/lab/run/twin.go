package run

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"driftscope/internal/solve/method"
)

// Limits on the twins. Their cost is in nanoseconds, by the form's estimates.
const (
	maxTwinCost = 3e7
	maxTwins    = 16
)

// twinSlots returns how long a twin runs: as long as is wanted, if that is affordable.
func (r *reference) twinSlots(wanted float64) int64 {
	affordable := maxTwinCost / r.course.setup.Form.Cost()
	return int64(max(min(wanted, affordable), min(4096, 30*affordable), 16))
}

// follow runs a twin, and shows its queues every so many slots. It ends early if
// ctx does, or at a slot with no feasible choice.
func (r *reference) follow(ctx context.Context, twin *method.Solver, slots, stride int64, see func(queues []float64)) {
	looksPerCheck := max(1, int64(1e6/(float64(stride)*r.course.setup.Form.Cost()+r.distanceCost())))
	for look := int64(0); look*stride < slots; look++ {
		if look%looksPerCheck == 0 && ctx.Err() != nil {
			return
		}
		twin.Advance(stride)
		if twin.Err() != nil {
			return
		}
		see(twin.Queues())
	}
}

// measureBand starts twins on the target, and takes their root mean square distance.
func (r *reference) measureBand(ctx context.Context, measure Measure) {
	r.measure = measure
	slots := r.twinSlots(32 * r.course.settings.V)
	stride := int64(float64(slots)*r.distanceCost()/maxTwinCost) | 1 // odd, lest it beat in time with a cycle
	affordable := int(2 * maxTwins * maxTwinCost / (float64(slots) * r.course.setup.Form.Cost()))
	squares := make([]float64, min(r.course.runs, maxTwins, max(affordable, 1)))
	InParallel(len(squares), func(run int) {
		gauge := r.newGauge()
		var sum, count float64
		r.follow(ctx, r.course.newSolver(run, r.target), slots, stride, func(queues []float64) {
			distance := gauge.distance(queues)
			sum += float64(distance * distance)
			count++
		})
		squares[run] = sum / count
	})
	r.band = math.Sqrt(totalSize(squares) / float64(len(squares)))
	if math.IsNaN(r.band) { // a twin was stuck at once
		r.measure = NotMeasured
	}
}

// measureCalmBand finds how much of the band is not owed to a delay.
func (r *reference) measureCalmBand(ctx context.Context) {
	if r.course.settings.Delay == 0 {
		return
	}
	prompt := *r
	prompt.course.settings.Delay = 0
	prompt.measureBand(ctx, ByDistance)
	r.calmBand = prompt.band
}

// measureUsualBacklog serves where there are no prices, and so no target. A twin
// starts empty, and the later half of its run gives the usual total and its band.
// If it is still growing then, nothing is measured.
func (r *reference) measureUsualBacklog(ctx context.Context) {
	const wanted, looks = 1 << 18, 4096
	slots := r.twinSlots(wanted)
	var totals []float64
	twin := r.course.newSolver(0, r.course.setup.Form.EmptyQueues())
	r.follow(ctx, twin, slots, slots/looks|1, func(queues []float64) { totals = append(totals, totalSize(queues)) })
	if len(totals) < 8 {
		return
	}
	earlier, later := totals[len(totals)/4:len(totals)/2], totals[len(totals)/2:]
	usual, band := stat.PopMeanStdDev(later, nil)
	if usual > 1.5*stat.Mean(earlier, nil) {
		return
	}
	r.measure = ByBacklog
	r.usual = usual
	r.band = band
}
