package straight

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// countdown is a context that ends after so many looks.
type countdown struct {
	context.Context
	looks *int
}

func (c countdown) Err() error {
	if *c.looks--; *c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func randomProblem(random *rand.Rand, shape [3]int) Problem {
	p := Problem{Box: Box{shape, [3]float64{0.5 + random.Float64(), 1, 0.2 + 2*random.Float64()}}}
	p.Demand = make([]float64, p.Pixels())
	for range p.Pixels() {
		amount := float64(random.IntN(9))
		p.Demand[random.IntN(p.Pixels())] += amount
		p.Demand[random.IntN(p.Pixels())] -= amount
	}
	return p
}

// randomPoint is noise, with some values that are not numbers.
func randomPoint(random *rand.Rand, p Problem) *Point {
	draw := func() float64 {
		if random.IntN(20) == 0 {
			return []float64{math.NaN(), math.Inf(1), -1e300, 0}[random.IntN(4)]
		}
		return random.NormFloat64()
	}
	at := &Point{Potential: make([]float64, p.Pixels())}
	if p.Penalty > 0 {
		at.Unmoved = make([]float64, p.Pixels())
	}
	for v, d := range p.Demand {
		if at.Potential[v] = d/8 + draw()/8; p.Penalty > 0 {
			at.Unmoved[v] = draw()
		}
	}
	for _, axis := range p.Axes() {
		lane := Lane{Flow: make([]float64, p.Pixels())}
		lane.Offset[axis] = 1
		for v := range lane.Flow {
			if v/p.Shift(lane.Offset)%p.Shape[axis] < p.Shape[axis]-1 {
				lane.Flow[v] = draw()
			}
		}
		at.Lanes = append(at.Lanes, lane)
	}
	return at
}

func checkMoves(t *testing.T, p Problem, c Certificate) {
	t.Helper()
	left, cost := slices.Clone(p.Demand), 0.0
	for _, m := range c.Moves {
		left[m.From], left[m.To] = left[m.From]-m.Amount, left[m.To]+m.Amount
		cost += math.Abs(m.Amount) * p.Distance(m.From, m.To)
	}
	for v, stays := range c.Unmoved {
		left[v], cost = left[v]-stays, cost+p.Penalty*math.Abs(stays)
	}
	if missed := max(slices.Max(left), -slices.Min(left)); !(missed < 1e-10 && math.Abs(cost-c.Cost) <= 1e-11*cost) {
		t.Errorf("%v: the moves miss %v and cost %v, not %v", p.Box, missed, cost, c.Cost)
	}
}

func TestAnyPointGivesTrueBounds(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 1))
		p := randomProblem(random, [][3]int{{1, 13, 17}, {5, 4, 7}, {1, 60, 2}}[seed%3])
		p.Penalty = []float64{0, 0, 0.4, 1e4}[seed%4]
		c := New(p, Tolerances{Bend: []float64{0, 0.1}[seed%2], Stretch: 0.01}, 2)
		c.Offer(t.Context(), randomPoint(random, p), 0)
		checkMoves(t, p, c.Best)
		if value := p.Value(c.Best.Potential); math.Abs(value-c.Best.LowerBound) > 1e-12*c.Best.Cost {
			t.Errorf("seed %d: the potentials prove %v, not %v", seed, value, c.Best.LowerBound)
		}
		for u, high := range c.Best.Potential {
			for v, low := range c.Best.Potential {
				if !(high-low <= p.Distance(u, v)) || p.Penalty > 0 && math.Abs(high) > p.Penalty {
					t.Fatalf("seed %d: pixels %d and %d have potentials %v and %v", seed, u, v, high, low)
				}
			}
		}
	}
}

func TestTheChamferIsWithinItsStretchOfEuclid(t *testing.T) {
	for _, b := range []Box{{[3]int{1, 50, 70}, [3]float64{1, 1, 1}}, {[3]int{12, 9, 14}, [3]float64{2.5, 1, 0.7}}} {
		for _, origin := range []int{0, b.Pixels() / 3, b.Pixels() - b.Shape[2]} {
			const slack = 0.004
			c, width := newChamfer(t.Context(), b, slack, 0), b.Shape[2]
			l := c.newLevels()
			c.row(l, origin/width, 0)[origin%width] = 0
			c.lower(t.Context(), l)
			for v := range b.Pixels() {
				got, want := float64(c.row(l, v/width, 0)[v%width])*c.quantum, b.Distance(origin, v)
				if got > want || got < want/(1+slack+1e-9) {
					t.Fatalf("%v: from %d to %d is %v; want a little under %v", b, origin, v, got, want)
				}
			}
		}
	}
}

func TestAnOfferThatIsCutShortStillRoutesTheDemand(t *testing.T) {
	for _, looks := range []int{0, 2, 3} {
		random := rand.New(rand.NewPCG(1, 2))
		p := randomProblem(random, [3]int{1, 120, 120})
		at := randomPoint(random, p)
		at.sanitize(100)
		p.complete(at, make([]float64, p.Pixels()))
		all := newSlabs(p.Box, 0)
		memory := all.prepare(at, nil)
		all[0].straighten(countdown{t.Context(), &looks}, at.Potential)
		if looks >= 0 {
			t.Fatal("the context did not end")
		}
		var c Certificate
		c.Moves, c.Cost = all.gather(memory)
		checkMoves(t, p, c)
	}
}
