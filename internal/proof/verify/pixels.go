package verify

// Pixels returns the centres of a box's pixels, row-major, under the Euclidean distance.
func Pixels(shape [3]int, spacing [3]float64) Points {
	unused := 0
	for unused < 2 && shape[unused] == 1 {
		unused++
	}
	points := Points{Metric: "l2", Dim: 3 - unused}
	points.Coordinates = make([]float64, 0, points.Dim*shape[0]*shape[1]*shape[2])
	for z := range shape[0] {
		for y := range shape[1] {
			for x := range shape[2] {
				centre := [3]float64{float64(z) * spacing[0], float64(y) * spacing[1], float64(x) * spacing[2]}
				points.Coordinates = append(points.Coordinates, centre[unused:]...)
			}
		}
	}
	return points
}
