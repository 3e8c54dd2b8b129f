package channel

import (
	"slices"
	"time"

	"github.com/stile-console/stile/internal/dialect"
)

// A channel that claims the caller's API is called in its other one only once the first has proved to be missing.
// One stray 404 is no proof, so later calls skip the first only if the other has served in its place.

// isRouteMissing reports a failure after which the channel's other API may serve the call.
func isRouteMissing(failure Failure) bool {
	return failure.Blame == dialect.BlameRoute || failure.Blame == dialect.BlameModelAtRoute
}

func (s *Selection) hasSecondAPI(channelID int64) bool {
	return slices.ContainsFunc(s.Candidates, func(one Candidate) bool { return one.ID == channelID && one.isSecond })
}

// firstAPIsRests lists what may keep the pick's key from the caller's own API.
func (s *Selection) firstAPIsRests(pick Pick) [2]restingKey {
	pick.Route = s.Route
	return [...]restingKey{s.restingKey(pick, dialect.BlameRoute), s.restingKey(pick, dialect.BlameModelAtRoute)}
}

func (s *Selection) mayUseSecondAPI(pick Pick, now time.Time) bool {
	if s.skipped[skipped{channelID: pick.ChannelID, route: s.Route}] {
		return true
	}
	cooldowns := s.scheduler.healthOf(pick.ChannelID).cooldowns
	for _, key := range s.firstAPIsRests(pick) {
		if rest := cooldowns[key]; rest.replaced && rest.until.After(now) {
			return true
		}
	}
	return false
}

// noteSecondAPIServed speaks for all the channel's keys that rest from the first, since they share their routes.
func (s *Selection) noteSecondAPIServed(pick Pick) {
	rests := s.firstAPIsRests(pick)
	cooldowns := s.scheduler.healthOf(pick.ChannelID).cooldowns
	for key, rest := range cooldowns {
		if key.Scope == rests[0].Scope || key.Scope == rests[1].Scope {
			rest.replaced = true
			cooldowns[key] = rest
		}
	}
}
