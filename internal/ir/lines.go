package ir

// Lines cuts a space into the lines that a scan runs along. The space is a box of points, the
// last axis fastest, whose rows are padded to Pitch. A point of the box comes after the one Offset
// behind it, if that is in the box. Each point of the padding is a line by itself.
type Lines struct {
	Space         *Space
	Shape, Offset [3]int
	Pitch         int
}

// Reversed returns the same lines, run the other way.
func (l Lines) Reversed() *Lines {
	for axis := range l.Offset {
		l.Offset[axis] = -l.Offset[axis]
	}
	return &l
}

// Shift returns how far a row is from the one before it on its line. Rows in rising order come
// after those before them if it is positive, and in falling order if not.
func (l *Lines) Shift() int { return (l.Offset[0]*l.Shape[1]+l.Offset[1])*l.Pitch + l.Offset[2] }

// Followers returns the range of the points in one row of the box that do not begin a line.
func (l *Lines) Followers(boxRow int) (low, high int) {
	z, y := boxRow/l.Shape[1]-l.Offset[0], boxRow%l.Shape[1]-l.Offset[1]
	low, high = max(0, l.Offset[2]), l.Shape[2]+min(0, l.Offset[2])
	if z < 0 || z >= l.Shape[0] || y < 0 || y >= l.Shape[1] || low >= high {
		return 0, 0
	}
	return low, high
}
