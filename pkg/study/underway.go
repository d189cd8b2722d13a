package study

import (
	"slices"

	"github.com/mvrel/mvrel/pkg/prob"
)

// pointUnderWay is a point that waits for the parts of one need.
type pointUnderWay struct {
	// resume carries on with the point, and with the rest of its batch.
	resume order
	total  tally
	tasks  int
	// Over the open parts: their shares, and their reaches above and below 0.
	share        float64
	above, below prob.Float
	// moved is all that went through those two sums, which their rounding is relative to.
	moved prob.Float
	// best is the narrowest bracket so far, if the need has a value.
	best Interval
}

func newPointUnderWay(resume order, n need) *pointUnderWay {
	return &pointUnderWay{resume: resume, total: tally{Need: n}, tasks: 1, best: Interval{Upper: prob.NewFloat(1)}}
}

// merge takes in the work of a task that had some parts, and returns the orders that follow.
func (p *pointUnderWay) merge(parts []part, w *work) (orders []order) {
	p.tasks--
	p.count(parts, -1)
	if p.total.add(w.Tally); p.total.Refusal == "" {
		for _, rest := range w.Rest {
			p.tasks++
			p.count(rest, 1)
			orders = append(orders, order{From: p.resume.From, To: p.resume.From + 1, Need: p.total.Need, Parts: rest})
		}
		if p.total.Need.Value {
			p.best = p.best.within(p.bracket())
		}
	}
	if p.tasks == 0 {
		resume := p.resume
		resume.Known = append(slices.Clone(resume.Known), p.total)
		orders = append(orders, resume)
	}
	return orders
}

func (p *pointUnderWay) count(parts []part, sign float64) {
	for _, part := range parts {
		side := &p.above
		if part.Reach.Sign() < 0 {
			side = &p.below
		}
		*side = side.Add(part.Reach.Abs().Mul(prob.NewFloat(sign)))
		p.share, p.moved = p.share+sign*part.Share, p.moved.Add(part.Reach.Abs())
	}
}

func (i Interval) within(other Interval) Interval {
	return Interval{prob.Max(i.Lower, other.Lower), prob.Min(i.Upper, other.Upper)}
}

// bracket returns what the finished parts prove of the reliability.
func (p *pointUnderWay) bracket() Interval {
	r := p.total.reading()
	if r.Method == MethodEnumerate {
		return Interval{r.interval().Lower, prob.NewFloat(1).Sub(r.U).Above(r.off.U.Add(floatRounding))}
	}
	above, below := p.above, p.below
	if r.Failure {
		above, below = below, above
	}
	margin := r.off.R.AddProduct(p.moved.Add(r.R.Abs()), prob.NewFloat(positiveRoundings*prob.Epsilon))
	return Interval{r.R.Sub(below).Below(margin), r.R.Add(above).Above(margin)}
}

// brackets returns one for each level that has been begun. A level's
// reliability is at most that of the one below, so the later ones get one too.
func (p *pointUnderWay) brackets(levels int) []Bracket {
	all := make([]Bracket, levels)
	ceiling := Interval{Upper: prob.NewFloat(1)}
	for i := range all {
		known := ceiling
		if p.total.Need.Level == i+1 {
			known = known.within(p.best)
		}
		for _, t := range p.resume.Known {
			if t.Need.Level == i+1 && t.Need.Value && t.Refusal == "" {
				known = known.within(t.reading().interval())
			}
		}
		all[i], ceiling.Upper = Bracket{Point: p.resume.From, Level: i + 1, Interval: known}, known.Upper
	}
	return all
}
