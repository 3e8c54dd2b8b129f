package access

import (
	"cmp"
	"slices"
	"time"
)

// LapseReason says why a user can use no cell.
type LapseReason string

// The reasons. A direct grant that Apply removed leaves no trace, so that reads as NothingHeld.
const (
	NoLapse     LapseReason = ""
	NothingHeld LapseReason = "nothing_held"
	AllPaused   LapseReason = "all_paused"
	RanOut      LapseReason = "ran_out"
	Withdrawn   LapseReason = "withdrawn"
)

// Lapse is why a user can use no cell. At is set for what RanOut.
type Lapse struct {
	Reason LapseReason
	At     time.Time
}

// Lapse goes by the newest entitlement, or by the one that lasted longest if that one ran out.
func (m Matrix) Lapse() Lapse {
	ticked := m.Ticked()
	if slices.ContainsFunc(ticked, func(cell Cell) bool { return !cell.Paused() }) {
		return Lapse{}
	}
	if len(ticked) > 0 {
		return Lapse{Reason: AllPaused}
	}
	var sources Sources
	for _, cell := range m.Cells() {
		sources = append(sources, cell.Sources...)
	}
	if len(sources) == 0 {
		return Lapse{Reason: NothingHeld}
	}
	newest := slices.MaxFunc(sources, func(a, b Source) int { return cmp.Compare(a.ID, b.ID) })
	if newest.Effect != IsExpired {
		return Lapse{Reason: Withdrawn}
	}
	last := slices.MaxFunc(sources.With(IsExpired), func(a, b Source) int { return a.ExpiresAt.Compare(*b.ExpiresAt) })
	return Lapse{Reason: RanOut, At: *last.ExpiresAt}
}
