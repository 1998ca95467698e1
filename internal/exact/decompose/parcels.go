package decompose

import "math/rand/v2"

// dust is the share of an amount by which a cut may miss, so as not to shave a
// parcel of mere rounding off its neighbour.
const dust = 0x1p-50

// sequence is some parcels in order: the index of a treap's root. 0 is empty.
type sequence int32

type parcel struct {
	left, right      sequence
	source           int32
	priority         uint32
	amount, distance float64
	total            float64 // the amounts of this subtree
	pending          float64 // a distance yet to be added to both children
}

// arena holds the parcels of all sequences.
type arena struct {
	parcels []parcel
	random  *rand.PCG
}

func newArena() *arena { return &arena{parcels: make([]parcel, 1), random: rand.NewPCG(1, 1)} }

// load returns a sequence of one new parcel.
func (s *arena) load(source int32, amount, distance float64) sequence {
	s.parcels = append(s.parcels, parcel{
		source: source, priority: uint32(s.random.Uint64()), amount: amount, distance: distance, total: amount,
	})
	return sequence(len(s.parcels) - 1)
}

// travel adds to the distance of every parcel in c.
func (s *arena) travel(c sequence, distance float64) {
	if c != 0 {
		s.parcels[c].distance += distance
		s.parcels[c].pending += distance
	}
}

// open brings the children of c up to date and returns its root parcel.
func (s *arena) open(c sequence) parcel {
	p := &s.parcels[c]
	s.travel(p.left, p.pending)
	s.travel(p.right, p.pending)
	p.pending = 0
	return *p
}

// link gives an opened root new children.
func (s *arena) link(left, c, right sequence) sequence {
	p := &s.parcels[c]
	p.left, p.right = left, right
	p.total = s.parcels[left].total + p.amount + s.parcels[right].total
	return c
}

// join returns a followed by b.
func (s *arena) join(a, b sequence) sequence {
	switch {
	case a == 0 || b == 0:
		return a + b
	case s.parcels[a].priority >= s.parcels[b].priority:
		p := s.open(a)
		return s.link(p.left, a, s.join(p.right, b))
	}
	p := s.open(b)
	return s.link(s.join(a, p.left), b, p.right)
}

// cut takes an amount, give or take slack, off the front of c. It divides at most one parcel.
func (s *arena) cut(c sequence, amount, slack float64) (front, back sequence) {
	front, back, remainder := s.divide(c, amount, slack)
	return front, s.join(remainder, back)
}

// divide is cut with the rest of the divided parcel kept apart, since its fresh
// priority may belong anywhere in the back.
func (s *arena) divide(c sequence, amount, slack float64) (front, back, remainder sequence) {
	if c == 0 {
		return 0, 0, 0
	}
	p := s.open(c)
	inside := amount - s.parcels[p.left].total
	switch {
	case inside <= slack:
		front, back, remainder = s.divide(p.left, amount, slack)
		return front, s.link(back, c, p.right), remainder
	case inside >= p.amount-slack:
		front, back, remainder = s.divide(p.right, inside-p.amount, slack)
		return s.link(p.left, c, front), back, remainder
	}
	s.parcels[c].amount = inside
	return s.link(p.left, c, 0), p.right, s.load(p.source, p.amount-inside, p.distance)
}

// unload delivers every parcel of c.
func (s *arena) unload(c sequence, sink int, deliver Deliver) {
	if c != 0 {
		p := s.open(c)
		s.unload(p.left, sink, deliver)
		deliver(int(p.source), sink, p.amount, p.distance)
		s.unload(p.right, sink, deliver)
	}
}
