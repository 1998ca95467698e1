package bench

import (
	"math"
	"slices"
	"strings"
)

// Speedup is how many times faster tsgpu is than a peer; 0 if that is unknown.
type Speedup struct {
	Times float64 `json:"times"`
	// AtLeast says that the peer was cut off, so the truth is higher.
	AtLeast bool `json:"at_least,omitempty"`
}

// GroupReport holds geometric means of speed-ups over a group of cases.
type GroupReport struct {
	Group          string         `json:"group"`
	Cases          int            `json:"cases"`
	AgainstFastest Modes[Speedup] `json:"against_fastest"`
	AgainstLEMON   Modes[Speedup] `json:"against_lemon"`
	// TimesL1, for images under l2, is the mean of the time over that under l1.
	TimesL1 float64 `json:"times_l1,omitempty"`
}

// fastest returns the best of the peers whose names start with a prefix.
func (c CaseReport) fastest(prefix string) (best Measurement) {
	for name, m := range c.Peers {
		better := best.Seconds == 0 || m.Seconds < best.Seconds || m.Seconds == best.Seconds && best.CutOff
		if strings.HasPrefix(name, prefix) && m.Failure == "" && better {
			best = m
		}
	}
	return best
}

func speedup(own, peer Measurement) Speedup {
	if !own.finished() || own.Seconds == 0 {
		return Speedup{}
	}
	return Speedup{Times: peer.Seconds / own.Seconds, AtLeast: peer.CutOff}
}

// meanSpeedups is unknown wherever one case's is: a failure never drops out of a mean.
func meanSpeedups(cases []CaseReport, prefix string) Modes[Speedup] {
	means := []Speedup{{Times: 1}, {Times: 1}, {Times: 1}}
	for _, c := range cases {
		for mode, own := range c.Own.list() {
			s := speedup(own, c.fastest(prefix))
			means[mode].Times *= math.Pow(s.Times, 1/float64(len(cases)))
			means[mode].AtLeast = means[mode].AtLeast || s.AtLeast
		}
	}
	return Modes[Speedup]{means[0], means[1], means[2]}
}

func summarize(cases []CaseReport) []GroupReport {
	var groups []GroupReport
	for _, c := range cases {
		if slices.ContainsFunc(groups, func(g GroupReport) bool { return g.Group == c.Group }) {
			continue
		}
		members := slices.DeleteFunc(slices.Clone(cases), func(other CaseReport) bool { return other.Group != c.Group })
		groups = append(groups, GroupReport{
			c.Group, len(members), meanSpeedups(members, ""), meanSpeedups(members, lemonPrefix), timesL1(members...),
		})
	}
	return groups
}
