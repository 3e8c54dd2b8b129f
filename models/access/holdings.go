package access

import (
	"cmp"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/models/node"
)

// Effect says what an entitlement does for one user now.
type Effect string

// The effects. Only Gives gives access.
const (
	Gives         Effect = "gives"
	IsExpired     Effect = "expired"
	IsRevoked     Effect = "revoked"
	IsExcluded    Effect = "excluded"
	TeamIsStopped Effect = "team_suspended"
)

// Source is an entitlement with its effect.
type Source struct {
	Entitlement
	Effect Effect `json:"effect"`
}

// Sources are all the entitlements that bear on one resource, oldest first.
type Sources []Source

// Allowed reports whether one of them gives access.
func (s Sources) Allowed() bool {
	return slices.ContainsFunc(s, func(source Source) bool { return source.Effect == Gives })
}

// With keeps the sources that have one of the effects.
func (s Sources) With(effects ...Effect) Sources {
	return s.keep(func(source Source) bool { return slices.Contains(effects, source.Effect) })
}

// ExpiresAt is when the last source that gives access ends, or nil for never.
func (s Sources) ExpiresAt() *time.Time {
	var last *time.Time
	for _, source := range s.With(Gives) {
		if source.ExpiresAt == nil {
			return nil
		}
		if last == nil || source.ExpiresAt.After(*last) {
			last = source.ExpiresAt
		}
	}
	return last
}

func (s Sources) keep(wanted func(Source) bool) Sources {
	kept := Sources{}
	for _, source := range s {
		if wanted(source) {
			kept = append(kept, source)
		}
	}
	return kept
}

type held struct {
	*Entitlement
	suspended bool
}

// Holdings is every entitlement of a user and of their teams, valid or not. It holds no time, so it can be cached.
type Holdings struct {
	UserID int64

	held       map[Resource][]held
	exclusions map[exclusion]bool
	choices    map[CellKey]cellChoice
}

func (h *Holdings) add(one held) {
	whole := one.whole()
	h.held[whole] = append(h.held[whole], one)
}

// Sources is the one rule of access: what each entitlement does for a cell, an agent or a feature at an instant.
func (h *Holdings) Sources(resource Resource, now time.Time) Sources {
	var sources Sources
	cell := CellKey{NodeID: resource.ResourceID, Protocol: node.Protocol(resource.ResourceKey)}
	for _, one := range h.held[resource.whole()] {
		if one.ResourceKey != "" && one.ResourceKey != resource.ResourceKey {
			continue
		}
		source := Source{Entitlement: one.at(now), Effect: Gives}
		switch {
		case source.Status == Revoked:
			source.Effect = IsRevoked
		case source.Status == Expired:
			source.Effect = IsExpired
		case h.exclusions[exclusion{UserID: h.UserID, EntitlementID: one.ID, CellKey: cell}]:
			source.Effect = IsExcluded
		case one.suspended:
			source.Effect = TeamIsStopped
		}
		sources = append(sources, source)
	}
	slices.SortFunc(sources, func(a, b Source) int { return cmp.Compare(a.ID, b.ID) })
	return sources
}

// NextChange is the first expiry after an instant, or the zero time if nothing will expire.
func (h *Holdings) NextChange(now time.Time) time.Time {
	var next time.Time
	for _, list := range h.held {
		for _, one := range list {
			if one.ExpiresAt != nil && one.ExpiresAt.After(now) {
				next = clock.Sooner(next, *one.ExpiresAt)
			}
		}
	}
	return next
}
