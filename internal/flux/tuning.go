package flux

// These were chosen by the time to a certificate on DOTmark and on brain volumes, at gaps from 2% to 0.1%.
const (
	// Below fewTerminals sources and sinks, or one for every sparsePixels, the points alone are quicker.
	fewTerminals, sparsePixels = 200, 200
	// widestAspect is how unequal a pixel's sides may be for one step length to suit them all.
	widestAspect = 1 << 8

	// A gap below leastEps is out of the lattice's reach, which then aims at startEps to start the points.
	leastEps, startEps = 1e-4, 2e-3
	// The certificate may lose these shares of the gap to bent moves and to its stencil, up to mostLoss each.
	bendShare, stretchShare, mostLoss = 0.3, 0.25, 0.02

	// The flux takes stepsAtOnePercent before its first certificate, and more as 1/√ε, within these limits.
	stepsAtOnePercent, leastSteps, mostSteps = 10, 4, 40
	// The steps double while the gap is within farOff times ε, and hope times its last fall would close it.
	farOff, hope = 3, 2

	// Where mass moves less than shortMoves pixels on average, the flux may leave a gap of shortMovesGap.
	// It then gives way to edges that stretch a distance by at most nearStretch, for edgeSteps at first.
	shortMoves, shortMovesGap = 3, 0.04
	nearStretch, edgeSteps    = 0.03, 40
)
