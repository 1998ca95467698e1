package network

// Move is an amount that travels straight from one point or pixel to another.
type Move struct {
	From, To int
	Amount   float64
}
