package channel

import (
	"cmp"
	"time"
)

// Selection hands one call its credentials, each at most once.
type Selection struct {
	scheduler  *Scheduler
	candidates []Candidate
	session    *session
	pinned     *Ref
	tried      map[Ref]bool
	// gambled says that the call has had its one try at a key that is cooling.
	gambled bool
}

// Pin allows one credential only, and reports whether it still serves the model.
func (s *Selection) Pin(ref Ref) bool {
	s.pinned = &ref
	return s.find(ref) != nil
}

// Next picks a credential, or gives nil when none is left. Answer each pick with Done.
func (s *Selection) Next() *Credential {
	s.scheduler.mutex.Lock()
	defer s.scheduler.mutex.Unlock()
	now := s.scheduler.now()
	credential := s.choose(now)
	if credential == nil {
		return nil
	}
	s.scheduler.turn++
	h := s.scheduler.healthOf(credential.ChannelID)
	h.running, h.lastTurn, h.nextKey = h.running+1, s.scheduler.turn, credential.Number
	if credential.Upstream.RPM > 0 {
		h.starts = append(h.starts, now)
	}
	if s.session != nil {
		s.scheduler.bind(*s.session, credential.Ref, now)
	}
	return credential
}

// Done reports how a pick went. Served says that the upstream is known to work; with neither, nothing was learnt.
func (s *Selection) Done(credential *Credential, served bool, failure *Failure) {
	s.scheduler.mutex.Lock()
	defer s.scheduler.mutex.Unlock()
	now, h := s.scheduler.now(), s.scheduler.healthOf(credential.ChannelID)
	h.running--
	h.count(now, failure != nil && !failure.Harmless)
	switch {
	case failure != nil && failure.Harmless:
		s.skip(credential.Ref)
	case failure != nil:
		s.skip(credential.Ref)
		for _, sibling := range credential.Upstream.Credentials {
			if failure.Unreachable || sibling.Ref == credential.Ref {
				h.cool(sibling.KeyPrint, *failure, now)
			}
		}
	case served:
		delete(h.cooldowns, credential.KeyPrint)
		if s.session != nil {
			s.scheduler.bind(*s.session, credential.Ref, now)
		}
	}
}

// Wait says how long it is until a channel at its rpm limit has room, or 0 if none is at its limit.
func (s *Selection) Wait() time.Duration {
	s.scheduler.mutex.Lock()
	defer s.scheduler.mutex.Unlock()
	var wait time.Duration
	now := s.scheduler.now()
	for _, candidate := range s.candidates {
		if until := s.scheduler.healthOf(candidate.ID).fullUntil(candidate.RPM, now); !until.IsZero() {
			wait = min(cmp.Or(wait, time.Minute), until.Sub(now))
		}
	}
	return wait
}

func (s *Selection) skip(ref Ref) {
	if s.tried == nil {
		s.tried = map[Ref]bool{}
	}
	s.tried[ref] = true
}

func (s *Selection) choose(now time.Time) *Credential {
	if s.session != nil {
		if ref, bound := s.scheduler.bound(*s.session, now); bound {
			if credential := s.find(ref); credential != nil && s.allows(credential, now) && !s.due(credential).After(now) {
				return credential
			}
		}
	}
	var best, nextDue *Credential
	var bestOf Candidate
	for _, candidate := range s.candidates {
		if best != nil && byRank(bestOf, candidate) < 0 {
			break
		}
		switch credential := s.keyOf(candidate, now); {
		case credential == nil:
		case s.due(credential).After(now):
			if nextDue == nil || s.due(credential).Before(s.due(nextDue)) {
				nextDue = credential
			}
		case best == nil || s.isIdler(candidate, bestOf):
			best, bestOf = credential, candidate
		}
	}
	if best != nil || s.gambled {
		return best
	}
	s.gambled = true
	return nextDue
}

// keyOf takes a channel's ready keys in turn. If none is ready, it gives the one that is next due.
func (s *Selection) keyOf(candidate Candidate, now time.Time) *Credential {
	var nextDue *Credential
	first := s.scheduler.healthOf(candidate.ID).nextKey
	for i := range candidate.Credentials {
		switch credential := &candidate.Credentials[(first+i)%len(candidate.Credentials)]; {
		case !s.allows(credential, now):
		case !s.due(credential).After(now):
			return credential
		case nextDue == nil || s.due(credential).Before(s.due(nextDue)):
			nextDue = credential
		}
	}
	return nextDue
}

func (s *Selection) allows(credential *Credential, now time.Time) bool {
	return !s.tried[credential.Ref] && (s.pinned == nil || *s.pinned == credential.Ref) &&
		s.scheduler.healthOf(credential.ChannelID).fullUntil(credential.Upstream.RPM, now).IsZero()
}

func (s *Selection) due(credential *Credential) time.Time {
	return s.scheduler.healthOf(credential.ChannelID).cooldowns[credential.KeyPrint].until
}

// isIdler spreads load among equals: fewer running calls first, then the one that has waited longest.
func (s *Selection) isIdler(a, b Candidate) bool {
	first, second := s.scheduler.healthOf(a.ID), s.scheduler.healthOf(b.ID)
	return cmp.Or(first.running-second.running, cmp.Compare(first.lastTurn, second.lastTurn)) < 0
}

func (s *Selection) find(ref Ref) *Credential {
	for _, candidate := range s.candidates {
		for i := 0; candidate.ID == ref.ChannelID && i < len(candidate.Credentials); i++ {
			if candidate.Credentials[i].Ref == ref {
				return &candidate.Credentials[i]
			}
		}
	}
	return nil
}
