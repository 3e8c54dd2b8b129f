package channel

import (
	"cmp"
	"time"

	"github.com/stile-console/stile/internal/dialect"
)

// Selection hands one call its credentials, each at most once.
type Selection struct {
	Demand
	scheduler *Scheduler
	session   *followedSession
	pinned    *Ref
	tried     map[Ref]bool
	// putOff has the channels that failed as a whole. Their other keys come after all other channels.
	putOff map[int64]bool
	// gambled says that the call has had its one try at a key that is cooling.
	gambled bool
	// retryAfter is the shortest wait that an upstream asked for, or 0.
	retryAfter time.Duration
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
	h.running++
	h.lastTurn = s.scheduler.turn
	h.nextKey = credential.Number
	if credential.Upstream.RPM > 0 && !s.Free {
		h.starts = append(h.starts, now)
	}
	return credential
}

// Outcome is how a pick went. The zero value says that nothing was learnt.
type Outcome struct {
	// Served says that the upstream made some output, which ties the session to it, even if it failed after that.
	Served  bool
	Failure *Failure
}

// Done reports how a pick went.
func (s *Selection) Done(credential *Credential, outcome Outcome) {
	s.scheduler.mutex.Lock()
	defer s.scheduler.mutex.Unlock()
	now, h := s.scheduler.now(), s.scheduler.healthOf(credential.ChannelID)
	h.running--
	if outcome.Failure != nil {
		s.avoid(credential, *outcome.Failure)
	}
	if s.Free {
		return
	}
	h.count(now, outcome.Failure != nil)
	if outcome.Served && s.session != nil {
		s.session.servedBy = &credential.Ref
	}
	switch {
	case outcome.Failure != nil:
		s.rest(credential, *outcome.Failure, now)
	case outcome.Served:
		for _, key := range s.restingKeys(credential) {
			delete(h.cooldowns, key)
		}
	}
}

// avoid keeps this call from what has just failed.
func (s *Selection) avoid(credential *Credential, failure Failure) {
	s.skip(credential.Ref)
	if s.session != nil && s.session.own == credential.Ref {
		s.session.ownIsDead = failure.Blame == dialect.BlameKey || failure.Blame == dialect.BlameRoute
	}
	if failure.RetryAfter > 0 {
		s.retryAfter = min(cmp.Or(s.retryAfter, maxRetryAfter), failure.RetryAfter)
	}
	switch {
	case failure.Blame == dialect.BlameKey || failure.Blame == dialect.BlameModel:
	case failure.Unreachable || s.Free:
		s.skipChannel(credential.Upstream)
	case s.putOff == nil:
		s.putOff = map[int64]bool{credential.ChannelID: true}
	default:
		s.putOff[credential.ChannelID] = true
	}
}

// rest keeps later calls from it.
func (s *Selection) rest(credential *Credential, failure Failure, now time.Time) {
	h := s.scheduler.healthOf(credential.ChannelID)
	if !failure.Unreachable {
		h.cool(s.restingKey(credential, failure.Blame), failure, now)
		return
	}
	for _, sibling := range credential.Upstream.Credentials {
		h.cool(restingKey{keyPrint: sibling.KeyPrint}, failure, now)
	}
}

func (s *Selection) restingKey(credential *Credential, blame dialect.Blame) restingKey {
	key := restingKey{keyPrint: credential.KeyPrint}
	switch blame {
	case dialect.BlameModel:
		key.Model = credential.Upstream.UpstreamModel(s.Model)
	case dialect.BlameRoute:
		key.Route = s.Route
	}
	return key
}

// restingKeys lists the rests that bear on this call.
func (s *Selection) restingKeys(credential *Credential) [3]restingKey {
	return [...]restingKey{
		s.restingKey(credential, dialect.BlameKey),
		s.restingKey(credential, dialect.BlameModel),
		s.restingKey(credential, dialect.BlameRoute),
	}
}

// Wait says how long it is until an upstream may take the call, by its own word or its rpm limit. 0 is unknown.
func (s *Selection) Wait() time.Duration {
	s.scheduler.mutex.Lock()
	defer s.scheduler.mutex.Unlock()
	wait := s.retryAfter
	now := s.scheduler.now()
	for _, candidate := range s.Candidates {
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

func (s *Selection) skipChannel(upstream *Upstream) {
	for _, credential := range upstream.Credentials {
		s.skip(credential.Ref)
	}
}
