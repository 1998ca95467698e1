package straight

// parcel is an amount under way.
type parcel struct {
	amount float64
	offset vector // from its origin, in pixels
	origin int32
	key    float32
}

// vector is a struct, which the compiler keeps in registers, as it does not an array.
type vector struct{ z, y, x float32 }

func (a vector) plus(b vector) vector    { return vector{a.z + b.z, a.y + b.y, a.x + b.x} }
func (a vector) times(b vector) vector   { return vector{a.z * b.z, a.y * b.y, a.x * b.x} }
func (a vector) scaled(k float32) vector { return vector{a.z * k, a.y * k, a.x * k} }
func (a vector) dot(b vector) float32    { return a.z*b.z + a.y*b.y + a.x*b.x }

// take splits off an amount of the parcels with the least keys, by quickselect: some whole, and
// part of one whose remainder stays in the rest.
func take(parcels []parcel, amount float64) (whole []parcel, part parcel, rest []parcel) {
	low, high := 0, len(parcels)
	for low < high {
		middle := (low + high) / 2
		pivot, split, below := parcels[middle], low, 0.0
		parcels[middle] = parcels[high-1]
		for i := low; i < high-1; i++ {
			if p := parcels[i]; p.key < pivot.key {
				parcels[i], parcels[split] = parcels[split], p
				split, below = split+1, below+p.amount
			}
		}
		parcels[high-1], parcels[split] = parcels[split], pivot
		switch {
		case below > amount:
			high = split
		case below+pivot.amount > amount:
			pivot.amount = amount - below
			parcels[split].amount -= pivot.amount
			return parcels[:split], pivot, parcels[split:]
		default:
			low, amount = split+1, amount-below-pivot.amount
		}
	}
	return parcels[:low], parcel{}, parcels[low:]
}
