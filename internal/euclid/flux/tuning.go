package flux

// These were chosen by the time to a certificate on DOTmark and on brain volumes, at gaps from 2% to 0.1%.
const (
	// Below fewTerminals sources and sinks, or one for every sparsePixels, the points alone are quicker.
	fewTerminals, sparsePixels = 200, 25
	// widestAspect is how unequal a pixel's sides may be for one step length to suit them all.
	widestAspect = 1 << 8

	// A gap below leastEps is out of the lattice's reach, which then aims at startEps to start the points.
	leastEps, startEps = 1e-4, 2e-3
	// The certificate may lose these shares of the gap to bent moves and to its stencil, up to mostLoss each.
	bendShare, stretchShare, mostLoss = 0.3, 0.25, 0.02

	// A certificate waits for a residual of residualShare of the gap, for at most mostSteps.
	residualShare, mostSteps = 0.25, 80
	// A volume's certificate costs as much as 60 steps, so it waits for a residual this much smaller.
	volumePatience = 2
	// The steps then double while they are likely to close the gap, which falls by at most
	// gainPerResidual times the residual, until they pass mostInAll.
	gainPerResidual, mostInAll = 5, 600

	// After probeSteps the flux knows how far mass moves. Its gap is up to fluxError pixels over that.
	probeSteps, fluxError = 7, 0.06
	// If that is above shortMovesGap, plain edges do better. They stretch a distance by at most
	// nearStretch, and can reach a gap of nearGap.
	shortMovesGap        = 0.015
	nearStretch, nearGap = 0.03, 0.01
)
