package decompose

import "math/rand/v2"

// dust is the share of an amount by which a cut may miss, so as not to shave a
// parcel of mere rounding off its neighbour.
const dust = 0x1p-50

// convoy is a sequence of parcels: the index of a treap's root. 0 is empty.
type convoy int32

type parcel struct {
	left, right      convoy
	source           int32
	priority         uint32
	amount, distance float64
	total            float64 // the amounts of this subtree
	pending          float64 // a distance yet to be added to both children
}

// yard holds the parcels of all convoys.
type yard struct {
	parcels []parcel
	random  *rand.PCG
}

func newYard() *yard { return &yard{parcels: make([]parcel, 1), random: rand.NewPCG(1, 1)} }

// load returns a convoy of one new parcel.
func (y *yard) load(source int32, amount, distance float64) convoy {
	y.parcels = append(y.parcels, parcel{
		source: source, priority: uint32(y.random.Uint64()), amount: amount, distance: distance, total: amount,
	})
	return convoy(len(y.parcels) - 1)
}

// travel adds to the distance of every parcel in c.
func (y *yard) travel(c convoy, distance float64) {
	if c != 0 {
		y.parcels[c].distance += distance
		y.parcels[c].pending += distance
	}
}

// open brings the children of c up to date and returns its root parcel.
func (y *yard) open(c convoy) parcel {
	p := &y.parcels[c]
	y.travel(p.left, p.pending)
	y.travel(p.right, p.pending)
	p.pending = 0
	return *p
}

// link gives an opened root new children.
func (y *yard) link(left, c, right convoy) convoy {
	p := &y.parcels[c]
	p.left, p.right = left, right
	p.total = y.parcels[left].total + p.amount + y.parcels[right].total
	return c
}

// join returns a followed by b.
func (y *yard) join(a, b convoy) convoy {
	switch {
	case a == 0 || b == 0:
		return a + b
	case y.parcels[a].priority >= y.parcels[b].priority:
		p := y.open(a)
		return y.link(p.left, a, y.join(p.right, b))
	}
	p := y.open(b)
	return y.link(y.join(a, p.left), b, p.right)
}

// cut takes an amount, give or take slack, off the front of c. It divides at most one parcel.
func (y *yard) cut(c convoy, amount, slack float64) (front, back convoy) {
	front, back, remainder := y.divide(c, amount, slack)
	return front, y.join(remainder, back)
}

// divide is cut with the rest of the divided parcel kept apart, since its fresh
// priority may belong anywhere in the back.
func (y *yard) divide(c convoy, amount, slack float64) (front, back, remainder convoy) {
	if c == 0 {
		return 0, 0, 0
	}
	p := y.open(c)
	inside := amount - y.parcels[p.left].total
	switch {
	case inside <= slack:
		front, back, remainder = y.divide(p.left, amount, slack)
		return front, y.link(back, c, p.right), remainder
	case inside >= p.amount-slack:
		front, back, remainder = y.divide(p.right, inside-p.amount, slack)
		return y.link(p.left, c, front), back, remainder
	}
	y.parcels[c].amount = inside
	return y.link(p.left, c, 0), p.right, y.load(p.source, p.amount-inside, p.distance)
}

// unload delivers every parcel of c.
func (y *yard) unload(c convoy, sink int, deliver Deliver) {
	if c != 0 {
		p := y.open(c)
		y.unload(p.left, sink, deliver)
		deliver(int(p.source), sink, p.amount, p.distance)
		y.unload(p.right, sink, deliver)
	}
}
