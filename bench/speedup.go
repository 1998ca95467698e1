package bench

import (
	"math"
	"slices"
	"strings"
)

// advantage is how many times faster tsgpu is than a peer; 0 if that is unknown.
type advantage struct {
	Times float64 `json:"times"`
	// AtLeast says that the peer was cut off, so the truth is higher.
	AtLeast bool `json:"at_least,omitempty"`
}

// groupReport holds geometric means of speed-ups over a group of cases.
type groupReport struct {
	Group          string            `json:"group"`
	Cases          int               `json:"cases"`
	AgainstFastest byMode[advantage] `json:"against_fastest"`
	AgainstLEMON   byMode[advantage] `json:"against_lemon"`
	// TimesL1, for images under l2, is the mean of the time over that under l1.
	TimesL1 float64 `json:"times_l1,omitempty"`
}

// fastest returns the best of the peers whose names start with a prefix.
func (c caseReport) fastest(prefix string) (best measurement) {
	for name, m := range c.Peers {
		better := best.Seconds == 0 || m.Seconds < best.Seconds || m.Seconds == best.Seconds && best.CutOff
		if strings.HasPrefix(name, prefix) && m.Failure == "" && better {
			best = m
		}
	}
	return best
}

func speedup(own, peer measurement) advantage {
	if !own.finished() || own.Seconds == 0 {
		return advantage{}
	}
	return advantage{Times: peer.Seconds / own.Seconds, AtLeast: peer.CutOff}
}

// meanSpeedups is unknown wherever one case's is: a failure never drops out of a mean.
func meanSpeedups(cases []caseReport, prefix string) byMode[advantage] {
	means := []advantage{{Times: 1}, {Times: 1}, {Times: 1}}
	for _, c := range cases {
		for mode, own := range c.Own.list() {
			s := speedup(own, c.fastest(prefix))
			means[mode].Times *= math.Pow(s.Times, 1/float64(len(cases)))
			means[mode].AtLeast = means[mode].AtLeast || s.AtLeast
		}
	}
	return byMode[advantage]{means[0], means[1], means[2]}
}

func summarize(cases []caseReport) []groupReport {
	var groups []groupReport
	for _, c := range cases {
		if slices.ContainsFunc(groups, func(g groupReport) bool { return g.Group == c.Group }) {
			continue
		}
		members := slices.DeleteFunc(slices.Clone(cases), func(other caseReport) bool { return other.Group != c.Group })
		groups = append(groups, groupReport{
			c.Group, len(members), meanSpeedups(members, ""), meanSpeedups(members, lemonPrefix), timesL1(members...),
		})
	}
	return groups
}
