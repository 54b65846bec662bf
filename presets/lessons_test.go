package presets_test

import (
	"context"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/fixture"
	"driftscope/internal/lab/run"
	"driftscope/internal/lab/study"
	"driftscope/internal/language/setting"
	"driftscope/presets"
)

var background = context.Background()

// lesson is a lesson played through. Its methods check the claims of its text.
type lesson struct {
	*testing.T
	name  string
	stops []*stop
}

type stop struct {
	*run.Snapshot
	unchecked string    // its text, less the phrases that were checked
	next      []float64 // the decision of the coming slot
}

func play(t *testing.T, name string) *lesson {
	p, l := fixture.Named(name), &lesson{T: t, name: name}
	active := fixture.Must(run.New(t.Context(), run.NewCache(p), p.Settings, p.Script, run.Options{Live: true}))
	for last := p.Script[len(p.Script)-1].Slot; ; active.Resume() {
		if err := active.AdvanceTo(background, last); err != nil || active.Settle(background) != nil {
			t.Fatal(err)
		}
		s := active.Snapshot()
		if !s.AtStop {
			return l
		}
		l.stops = append(l.stops, &stop{s, s.Events[s.Next-1].Text, active.Explain(s.End).Choices[0].X})
	}
}

var numeral = regexp.MustCompile(`\b\d[\d,]*(\.\d+)?(e-\d+)?`)

// at finds the stop that says a phrase, and marks the phrase as checked.
func (l *lesson) at(phrase string) *stop {
	l.Helper()
	for _, s := range l.stops {
		if strings.Contains(s.unchecked, phrase) {
			s.unchecked = strings.Replace(s.unchecked, phrase, "", 1)
			return s
		}
	}
	l.Fatalf("no stop says %q", phrase)
	return nil
}

func (l *lesson) holds(phrase string, claim func(*stop) bool) {
	l.Helper()
	if !claim(l.at(phrase)) {
		l.Errorf("%q is not true", phrase)
	}
}

// number checks the phrase's number to its last digit, or as "about", "under" or "over" allow.
func (l *lesson) number(phrase string, measure func(*stop) float64) {
	l.Helper()
	written := strings.ReplaceAll(numeral.FindString(phrase), ",", "")
	want, got := fixture.Must(strconv.ParseFloat(written, 64)), measure(l.at(phrase))
	digits, _, _ := strings.Cut(written, "e")
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(got, 'e', max(len(strings.TrimLeft(strings.ReplaceAll(digits, ".", ""), "0"))-1, 0), 64), 64)
	isTrue := rounded == want
	switch lower := strings.ToLower(phrase); {
	case strings.Contains(lower, "about"):
		isTrue = math.Abs(got-want) <= 0.13*want
	case strings.Contains(lower, "under"), strings.Contains(lower, "less than"):
		isTrue = got < want
	case strings.Contains(lower, "over"):
		isTrue = got > want
	}
	if !isTrue {
		l.Errorf("%q, but it is %v", phrase, got)
	}
}

func (l *lesson) after(s *stop) *stop { return l.stops[slices.Index(l.stops, s)+1] }

func chosen(s *stop) run.Reading        { return s.Last().Averages[s.Settings.Average] }
func full(s *stop) run.Reading          { return s.Last().Averages[setting.Full] }
func queue(s *stop) float64             { return s.Queues[0] }
func price(s *stop) float64             { return s.Queues[0] / s.Settings.V }
func weight(s *stop) float64            { return s.Settings.V }
func band(s *stop) float64              { return s.Band }
func best(s *stop) float64              { return s.Best() }
func norm(s *stop) float64              { return s.Last().Norm.Mean }
func nextX(s *stop) float64             { return s.next[0] }
func transient(s *stop) float64         { return float64(s.TransientEnd - s.Start) }
func gap(s *stop) float64               { return math.Abs(chosen(s).Gap.Mean) }
func violation(s *stop) float64         { return chosen(s).Violation.Mean }
func fullViolation(s *stop) float64     { return full(s).Violation.Mean }
func estimate(s *stop) float64          { return chosen(s).X[0] }
func (l *lesson) nextV(s *stop) float64 { return l.after(s).Settings.V }

// picksOnly reports whether every sampled decision of the later half is among some values.
func picksOnly(s *stop, values ...float64) bool {
	return !slices.ContainsFunc(s.Samples, func(at run.Sample) bool {
		return 2*at.Slot > s.Start+s.End && (!slices.Contains(values, at.Decision[0]) || !slices.Contains(values, at.Decision[1]))
	})
}

func (l *lesson) rates() study.Rates {
	p, r := fixture.Named(l.name), study.Rates{Eps: []float64{0.02, 0.005, 0.00125}, VScale: 1}
	for !r.Done() {
		r = fixture.Must(r.Next(background, study.Subject{Cache: run.NewCache(p), Settings: fixture.Settings(p, "restart = geometric 2")}))
	}
	return r
}

var claims = map[string]func(*lesson){
	"price": func(l *lesson) {
		l.number("we need 2", func(s *stop) float64 { return s.Optimum.X[0] })
		l.number("picks x = 0", nextX)
		l.number("Q is 2", queue)
		l.number("x = 0.1", nextX)
		l.number("V is 10", weight)
		l.number("Q = 40", queue)
		l.number("picks x = 2", nextX)
		l.number("Q/V = 4", price)
		l.holds("multiplier λ*", func(s *stop) bool { return s.Optimum.Multipliers[0] == 4 })
		l.number("Q = 60", queue)
		l.number("price is 6", price)
		l.number("height is 9", func(s *stop) float64 {
			height, _ := s.Setup.Form.Dual([]float64{1, price(s)}, nil, s.Setup.Form.NewScratch())
			return height
		})
	},
	"averaging": func(l *lesson) {
		l.number("16 circles", func(s *stop) float64 {
			return float64(len(s.Setup.Program.Sets[0].Options) * len(s.Setup.Program.Sets[1].Options))
		})
		l.number("costs 2", func(s *stop) float64 {
			least := math.Inf(1)
			for i := range 16 {
				if cost, violation := s.Setup.Layout.Judge([]float64{float64(i % 4), float64(i / 4)}, make([]float64, 3)); violation == 0 {
					least = min(least, cost)
				}
			}
			return least
		})
		l.number("only 0.5", best)
		l.holds("mostly picks the origin", func(s *stop) bool { return floats.Sum(full(s).X)/3 < 0.5 && fullViolation(s) > 0 })
		l.holds("only corners", func(s *stop) bool { return picksOnly(s, 0, 3) })
		l.number("17%", func(s *stop) float64 { return 100 * estimate(s) / 3 })
		l.number("average is 0.5", estimate)
		l.holds("only circles next to the star", func(s *stop) bool { return picksOnly(s, 0, 1) })
		l.number("50%", func(s *stop) float64 { return 100 * estimate(s) })
		l.number("cost is 1", best)
	},
	"tradeoff": func(l *lesson) {
		l.number("traffic is 0.7", best)
		l.number("V = 1,", weight)
		l.number("16 runs", func(s *stop) float64 { return float64(s.Runs) })
		l.number("about 3 packets", norm)
		l.number("about 0.08", gap)
		l.number("V = 20", l.nextV)
		l.number("under 0.01", gap)
		l.number("about 28", norm)
		l.number("V = 100", l.nextV)
		l.number("about 140", norm)
		l.number("under 0.002", gap)
		l.holds("as fast as 1/V", func(s *stop) bool { return gap(s) <= study.ConstantsOf(s.Setup.Form).B/weight(s) })
	},
	"transient": func(l *lesson) {
		l.number("length of 137", func(s *stop) float64 { return floats.Norm(s.Target, 2) })
		l.number("145 slots", transient)
		l.number("band of about 5", band)
		l.number("V = 800", l.nextV)
		l.number("about 600", transient)
		l.number("still about 5", band)
		l.holds("no transient at all", func(s *stop) bool { return s.Phase == run.Steady && transient(s) == 0 })
		l.holds("after a new transient", func(s *stop) bool { return s.Phase == run.Steady && transient(s) > 100 })
	},
	"restarts": func(l *lesson) {
		l.holds("The queues are steady", func(s *stop) bool { return s.Phase == run.Steady })
		l.number("by 0.53", fullViolation)
		l.number("at 0.053", fullViolation)
		l.number("less than 0.001", func(s *stop) float64 { return max(gap(s), violation(s)) })
		l.number("over 500,000", func(s *stop) float64 { return fullViolation(s) * float64(s.End) / 0.001 })
		l.holds("falls below the full one", func(s *stop) bool { return max(gap(s), violation(s)) < fullViolation(s) })
		rates := l.rates()
		l.holds("1/ε² slots", func(*stop) bool { return math.Abs(rates.Exponent(setting.Full).Exponent-2) < 0.1 })
		l.holds("about 1/ε", func(*stop) bool { return math.Abs(rates.Exponent(setting.Held).Exponent-1) < 0.3 })
	},
	"duals": func(l *lesson) {
		l.number("band of about 1.5", band)
		l.number("still about 1.5", band)
		l.number("V = 100", weight)
		l.number("about 7", band)
		l.number("About 28", band)
		l.holds("prove 1/ε slots", func(*stop) bool { return study.Prove(&l.stops[0].Segment, false).Exponents[setting.Held] == 1 })
		l.holds("1/ε^1.5", func(s *stop) bool { return study.Prove(&s.Segment, false).Exponents[setting.Held] == 1.5 })
	},
	"shifted": func(l *lesson) {
		l.holds("strongly convex", func(s *stop) bool { return study.Prove(&s.Segment, true).Class == study.StronglyConvex })
		l.holds("come to rest", func(s *stop) bool { return s.Last().Distance.Mean < 1e-5 })
		l.number("by 0.045", fullViolation)
		l.number("181.5", func(s *stop) float64 { return fullViolation(s) * float64(s.End) })
		l.number("7e-7", violation)
		l.number("t = 10,000", func(s *stop) float64 { return float64(l.after(s).End) })
		l.number("at 0.018", fullViolation)
		l.number("under 1e-11", violation)
		l.holds("like 1/t", func(s *stop) bool { return math.Abs(fullViolation(s)*float64(s.End)-181.5) < 1e-6 })
	},
	"agreement": func(l *lesson) {
		for node, phrase := range []string{"A wants 1", "B wants 2", "C wants 9"} {
			l.number(phrase, func(s *stop) float64 { return full(s).X[s.Setup.Layout.Copies[0][node]] })
		}
		l.holds("drawing together", func(s *stop) bool { return chosen(s).Disagreement < full(l.stops[0]).Disagreement })
		agreed := func(s *stop) float64 { return estimate(s) + 100*chosen(s).Disagreement }
		l.number("hold 4", agreed)
		l.number("4 numbers", func(s *stop) float64 { return float64(s.Setup.Layout.Messages) })
		l.number("300 slots late", func(s *stop) float64 { return float64(l.after(s).Settings.Delay) })
		l.holds("swing without end", func(s *stop) bool {
			return slices.ContainsFunc(s.Samples[len(s.Samples)-10:], func(at run.Sample) bool { return at.Distance.Mean > floats.Norm(s.Target, 2)/2 })
		})
		l.number("agree on 4", agreed)
	},
}

func TestLessonsTellTheTruth(t *testing.T) {
	for _, name := range presets.Lessons() {
		t.Run(name, func(t *testing.T) {
			l := play(t, name)
			claims[name](l)
			for _, s := range l.stops {
				if number := numeral.FindString(s.unchecked); number != "" {
					t.Errorf("nothing checks the %s in: %s", number, s.unchecked)
				}
			}
			if !slices.ContainsFunc(l.stops, func(s *stop) bool { return strings.Contains(s.unchecked, "Predict:") }) {
				t.Error("it asks for no prediction")
			}
		})
	}
}
