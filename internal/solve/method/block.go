package method

import (
	"math"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/argmin"
)

// Block is one independent part of a slot's choice. Its choice is a record: what
// it adds to each of its Rows, then the value of each of its Vars.
//
// In each state a block has offers. If all its variables are listed, an offer is
// a finished record; otherwise it is a convex problem in the intervals.
type Block struct {
	*model.Part
	listed   bool
	menus    []float64           // the records of all states, if listed
	starts   []int               // where each state's begin, and where the last ends
	problems [][]*argmin.Problem // by state, if not listed
	tabled   bool                // else the states are too many, and each is worked out when it comes
	cost     float64
	place    int // in the slot's record
	lone     *lone
}

// Limits on a block's tables.
const (
	maxMenuNumbers = 30_000_000
	maxProblems    = 150_000
)

// Scratch is the working memory of blocks. Each goroutine needs its own.
type Scratch struct {
	argmin.Scratch
	Inputs               []float64 // the state, for a block that is not tabled
	weights, trial, menu []float64
	point                []float64
	box                  []expr.Interval
}

// NewScratch returns working memory for the form's blocks.
func (f *Form) NewScratch() *Scratch {
	return &Scratch{Inputs: make([]float64, len(f.Program.Inputs))}
}

// Width returns the length of the block's records.
func (b *Block) Width() int { return len(b.Rows) + len(b.Vars) }

// Listed reports whether every offer is a finished record.
func (b *Block) Listed() bool { return b.listed }

func newBlock(part *model.Part, inputs int) *Block {
	b := &Block{Part: part, listed: part.Intervals() == 0}
	offers := part.Count() * part.MostOffers()
	b.tabled = b.listed && offers*float64(b.Width()) <= maxMenuNumbers || offers <= maxProblems
	s := &Scratch{}
	if len(part.Streams) > 0 {
		s.Inputs = make([]float64, inputs)
	}
	for state := 0; b.tabled && state < int(part.Count()); state++ {
		if part.Load(state, s.Inputs); b.listed {
			b.starts, b.menus = append(b.starts, len(b.menus)), append(b.menus, b.writeMenu(s)...)
		} else {
			b.problems = append(b.problems, b.writeProblems(s))
		}
	}
	b.starts = append(b.starts, len(b.menus))
	switch perOffer := float64(b.Width()); {
	case b.listed && b.tabled:
		b.cost = 6 + 0.7*perOffer*part.MostOffers()
	case b.listed:
		b.cost = 20 * perOffer * part.MostOffers()
	case b.tabled:
		b.cost = 15 + b.problems[len(b.problems)-1][0].Cost()*part.MostOffers()
	default:
		b.cost = 3000 * perOffer * part.MostOffers()
	}
	return b
}

func (b *Block) writeMenu(s *Scratch) []float64 {
	s.menu, s.box = s.menu[:0], slices.Grow(s.box[:0], len(b.Vars))[:len(b.Vars)]
	b.Offers(s.Inputs, s.box, func() {
		s.point = s.point[:0]
		for _, r := range s.box {
			s.point = append(s.point, r.Lo)
		}
		for _, term := range b.Terms {
			s.menu = append(s.menu, term.Eval(s.point, s.Inputs))
		}
		s.menu = append(s.menu, s.point...)
	})
	return s.menu
}

// Convex calls visit with the rows and the box of each offer in the state in.
func (b *Block) Convex(in []float64, visit func(rows []*expr.Node, box []expr.Interval)) {
	box := b.Box()
	b.Pin(box, in)
	b.Offers(in, box.Vars, func() {
		rows := make([]*expr.Node, len(b.Terms))
		for i, term := range b.Terms {
			rows[i] = term.Restrict(box)
		}
		visit(rows, box.Vars)
	})
}

func (b *Block) writeProblems(s *Scratch) (problems []*argmin.Problem) {
	b.Convex(s.Inputs, func(rows []*expr.Node, box []expr.Interval) {
		problems = append(problems, argmin.New(rows, box))
	})
	return problems
}

// Menu returns the records on offer in a state of a listed block. A block that
// is not tabled reads the state from s.Inputs. The caller must not change them.
func (b *Block) Menu(state int, s *Scratch) []float64 {
	if b.tabled {
		return b.menus[b.starts[state]:b.starts[state+1]]
	}
	return b.writeMenu(s)
}

func (b *Block) offered(state int, s *Scratch) []*argmin.Problem {
	if b.tabled {
		return b.problems[state]
	}
	return b.writeProblems(s)
}

// Best writes the record with the least Σ w·row; the first offer wins a tie.
// w has a weight for every row of the form. A search starts from record.
func (b *Block) Best(state int, w, record []float64, s *Scratch) {
	if b.listed {
		for i, v := range b.cheapest(b.Menu(state, s), w) {
			record[i] = v
		}
		return
	}
	s.weights = s.weights[:0]
	for _, k := range b.Rows {
		s.weights = append(s.weights, w[k])
	}
	problems := b.offered(state, s)
	if len(problems) == 1 {
		b.solve(problems[0], record, s)
		return
	}
	least := 0.0
	for i, p := range problems {
		s.trial = append(s.trial[:0], record...)
		b.solve(p, s.trial, s)
		if score := b.Score(s.trial, w); i == 0 || score < least {
			least = score
			copy(record, s.trial)
		}
	}
}

func (b *Block) cheapest(menu, w []float64) []float64 {
	width := b.Width()
	if len(menu) == width {
		return menu
	}
	best, least := 0, math.Inf(1)
	for at := 0; at < len(menu); at += width {
		score, record := 0.0, menu[at:][:len(b.Rows)]
		for i, k := range b.Rows {
			score += w[k] * record[i]
		}
		if score < least {
			best, least = at, score
		}
	}
	return menu[best:][:width]
}

// Score returns a record's Σ w·row.
func (b *Block) Score(record, w []float64) (score float64) {
	for i, k := range b.Rows {
		score += expr.Times(w[k], record[i])
	}
	return score
}

func (b *Block) solve(p *argmin.Problem, record []float64, s *Scratch) {
	p.Minimize(s.weights, record[len(b.Rows):], &s.Scratch)
	b.evaluate(p, record, s)
}

func (b *Block) evaluate(p *argmin.Problem, record []float64, s *Scratch) {
	for i := range p.Rows {
		record[i] = p.Rows[i].Value(record[len(b.Rows):], &s.Scratch.Scratch)
	}
}

// StepOffPole makes a record finite. While its queue is empty, a constraint such
// as log x ≥ 1 does not stop the choice x = 0, which would fill the queue for
// ever. Such a choice moves a thousandth of the way toward the centre.
func (b *Block) StepOffPole(state int, record []float64, s *Scratch) {
	if b.listed || !slices.ContainsFunc(record[:len(b.Rows)], func(v float64) bool { return !(math.Abs(v) <= expr.Huge) }) {
		return
	}
	x := record[len(b.Rows):]
	for _, p := range b.offered(state, s) {
		holds := true
		for i, r := range p.Box {
			holds = holds && r.Clamp(x[i]) == x[i]
		}
		if holds {
			for i, r := range p.Box {
				x[i] += 1e-3 * (r.Mid() - x[i])
			}
			b.evaluate(p, record, s)
			return
		}
	}
}
