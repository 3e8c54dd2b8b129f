package catalogue

import "slices"

// Effort is how hard a model thinks.
type Effort string

// The efforts.
const (
	None      Effort = "none"
	Minimal   Effort = "minimal"
	Low       Effort = "low"
	Medium    Effort = "medium"
	High      Effort = "high"
	ExtraHigh Effort = "xhigh"
	Max       Effort = "max"
)

// Efforts lists them from the least to the most.
var Efforts = []Effort{None, Minimal, Low, Medium, High, ExtraHigh, Max}

// No standard relates efforts to tokens. Low, medium and high are those of Google's own Chat endpoint.
var budgets = map[Effort]int64{Minimal: 512, Low: 1024, Medium: 8192, High: 24576, ExtraHigh: 32768, Max: 49152}

// Budget gives the tokens of thinking that stand for an effort.
func (e Effort) Budget() int64 { return budgets[e] }

// EffortOf gives the effort that stands for some tokens of thinking.
func EffortOf(budget int64) Effort {
	switch {
	case budget == 0:
		return None
	case budget < 4096:
		return Low
	case budget < 16384:
		return Medium
	default:
		return High
	}
}

// Nearest gives the closest effort that the model takes, the higher of two. It is empty if the model takes none.
func (t Traits) Nearest(wanted Effort) Effort {
	distance := func(effort Effort) int {
		steps := slices.Index(Efforts, effort) - slices.Index(Efforts, wanted)
		return max(steps, -steps)
	}
	var nearest Effort
	for _, effort := range t.Efforts {
		if nearest == "" || distance(effort) <= distance(nearest) {
			nearest = effort
		}
	}
	return nearest
}
