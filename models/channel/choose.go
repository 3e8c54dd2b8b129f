package channel

import (
	"cmp"
	"time"
)

// choose gives the session's key, else the best that is ready, else, once, the one that is next due.
func (s *Selection) choose(now time.Time) *Credential {
	if own := s.sessionsKey(now); own != nil {
		return own
	}
	ready, nextDue := s.best(now, func(id int64) bool { return !s.putOff[id] })
	if ready == nil && s.putOff != nil {
		ready, nextDue = s.best(now, func(int64) bool { return true })
	}
	if ready != nil || s.gambled {
		return ready
	}
	s.gambled = true
	return nextDue
}

func (s *Selection) sessionsKey(now time.Time) *Credential {
	if s.session == nil {
		return nil
	}
	own := s.find(s.session.own)
	if own == nil || !s.allows(own, now) {
		return nil
	}
	// No other account can read what the call carries, so even a key that rests is the better bet.
	if s.session.Needed || s.isReady(own, now) {
		return own
	}
	return nil
}

// best looks among some channels for a key that is ready. Failing that, it gives the one that is next due.
func (s *Selection) best(now time.Time, among func(channelID int64) bool) (ready, nextDue *Credential) {
	var readyOf Candidate
	for _, candidate := range s.Candidates {
		if ready != nil && byRank(readyOf, candidate) < 0 {
			break
		}
		if !among(candidate.ID) {
			continue
		}
		switch credential := s.keyOf(candidate, now); {
		case credential == nil:
		case !s.isReady(credential, now):
			nextDue = s.sooner(nextDue, credential)
		case ready == nil || s.isIdler(candidate, readyOf):
			ready, readyOf = credential, candidate
		}
	}
	return ready, nextDue
}

// keyOf takes a channel's ready keys in turn. If none is ready, it gives the one that is next due.
func (s *Selection) keyOf(candidate Candidate, now time.Time) *Credential {
	var nextDue *Credential
	first := s.scheduler.healthOf(candidate.ID).nextKey
	for i := range candidate.Credentials {
		credential := &candidate.Credentials[(first+i)%len(candidate.Credentials)]
		if !s.allows(credential, now) {
			continue
		}
		if s.isReady(credential, now) {
			return credential
		}
		nextDue = s.sooner(nextDue, credential)
	}
	return nextDue
}

func (s *Selection) allows(credential *Credential, now time.Time) bool {
	if s.tried[credential.Ref] || (s.pinned != nil && *s.pinned != credential.Ref) {
		return false
	}
	return s.Free || s.scheduler.healthOf(credential.ChannelID).fullUntil(credential.Upstream.RPM, now).IsZero()
}

func (s *Selection) isReady(credential *Credential, now time.Time) bool {
	return !s.due(credential).After(now)
}

// sooner gives the key whose rest ends first. The first may be nil.
func (s *Selection) sooner(a, b *Credential) *Credential {
	if a == nil || s.due(b).Before(s.due(a)) {
		return b
	}
	return a
}

func (s *Selection) due(credential *Credential) (latest time.Time) {
	cooldowns := s.scheduler.healthOf(credential.ChannelID).cooldowns
	if len(cooldowns) == 0 {
		return latest
	}
	for _, key := range s.restingKeys(credential) {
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

func (s *Selection) find(ref Ref) *Credential {
	for _, candidate := range s.Candidates {
		for i := 0; candidate.ID == ref.ChannelID && i < len(candidate.Credentials); i++ {
			if candidate.Credentials[i].Ref == ref {
				return &candidate.Credentials[i]
			}
		}
	}
	return nil
}
