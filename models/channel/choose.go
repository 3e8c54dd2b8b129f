package channel

import (
	"cmp"
	"time"
)

// choose gives the session's key, else the best that is ready, else, once, the one that is next due.
func (s *Selection) choose(now time.Time) Pick {
	if own := s.sessionsKey(now); own.IsFound() {
		return own
	}
	ready, nextDue := s.best(now, func(id int64) bool { return !s.putOff[id] })
	if !ready.IsFound() && s.putOff != nil {
		ready, nextDue = s.best(now, func(int64) bool { return true })
	}
	if ready.IsFound() || s.gambled {
		return ready
	}
	s.gambled = true
	return nextDue
}

func (s *Selection) sessionsKey(now time.Time) Pick {
	if s.session == nil {
		return Pick{}
	}
	var resting Pick
	for own := range s.picksOf(s.session.own) {
		switch {
		case !s.allows(own, now):
		case s.isReady(own, now):
			return own
		case s.session.Needed && !resting.IsFound():
			// No other account can read what the call carries, so even a key that rests is the better bet.
			resting = own
		}
	}
	return resting
}

// best looks among some channels for a key that is ready. Failing that, it gives the one that is next due.
func (s *Selection) best(now time.Time, among func(channelID int64) bool) (ready, nextDue Pick) {
	var readyOf Candidate
	for _, candidate := range s.Candidates {
		if ready.IsFound() && byRank(readyOf, candidate) < 0 {
			break
		}
		if !among(candidate.ID) {
			continue
		}
		switch pick := s.keyOf(candidate, now); {
		case !pick.IsFound():
		case !s.isReady(pick, now):
			nextDue = s.sooner(nextDue, pick)
		case !ready.IsFound() || s.isIdler(candidate, readyOf):
			ready, readyOf = pick, candidate
		}
	}
	return ready, nextDue
}

// keyOf takes a channel's ready keys in turn. If none is ready, it gives the one that is next due.
func (s *Selection) keyOf(candidate Candidate, now time.Time) Pick {
	var nextDue Pick
	first := s.scheduler.healthOf(candidate.ID).nextKey
	for i := range candidate.Credentials {
		pick := s.pickOf(candidate, (first+i)%len(candidate.Credentials))
		if !s.allows(pick, now) {
			continue
		}
		if s.isReady(pick, now) {
			return pick
		}
		nextDue = s.sooner(nextDue, pick)
	}
	return nextDue
}

func (s *Selection) allows(pick Pick, now time.Time) bool {
	if s.isSkipped(pick) || (s.pinned != nil && *s.pinned != pick.Ref) {
		return false
	}
	if pick.isSecond && !s.mayUseSecondAPI(pick, now) {
		return false
	}
	return s.Free || s.scheduler.healthOf(pick.ChannelID).fullUntil(pick.Upstream.RPM, now).IsZero()
}

func (s *Selection) isReady(pick Pick, now time.Time) bool { return !s.due(pick).After(now) }

// sooner gives the key whose rest ends first. The first may be none.
func (s *Selection) sooner(a, b Pick) Pick {
	if !a.IsFound() || s.due(b).Before(s.due(a)) {
		return b
	}
	return a
}

func (s *Selection) due(pick Pick) (latest time.Time) {
	cooldowns := s.scheduler.healthOf(pick.ChannelID).cooldowns
	if len(cooldowns) == 0 {
		return latest
	}
	for _, key := range s.restingKeys(pick) {
		if until := cooldowns[key].until; until.After(latest) {
			latest = until
		}
	}
	return latest
}

// isIdler spreads load among equals: fewer running calls first, then the one that has waited longest.
func (s *Selection) isIdler(a, b Candidate) bool {
	first, second := s.scheduler.healthOf(a.ID), s.scheduler.healthOf(b.ID)
	return cmp.Or(first.running-second.running, cmp.Compare(first.lastTurn, second.lastTurn)) < 0
}
