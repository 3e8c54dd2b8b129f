package channel

import (
	"cmp"
	"time"

	"github.com/stile-console/stile/internal/dialect"
)

// Selection hands one call its credentials, each at most once, unless the upstream lacks the API that was tried.
type Selection struct {
	Demand
	scheduler *Scheduler
	session   *followedSession
	pinned    *Ref
	skipped   map[skipped]bool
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
	return s.serves(ref)
}

// Next picks a credential, if one is left. Answer each pick with Done or Unfit.
func (s *Selection) Next() Pick {
	s.scheduler.mutex.Lock()
	defer s.scheduler.mutex.Unlock()
	now := s.scheduler.now()
	pick := s.choose(now)
	if !pick.IsFound() {
		return pick
	}
	s.scheduler.turn++
	h := s.scheduler.healthOf(pick.ChannelID)
	h.running++
	h.lastTurn = s.scheduler.turn
	h.nextKey = pick.Number
	if pick.Upstream.RPM > 0 && !s.Free {
		h.starts = append(h.starts, now)
	}
	return pick
}

// Unfit takes back a pick whose API cannot carry the call. Nothing was sent, so it counts towards no limit.
func (s *Selection) Unfit(pick Pick) {
	s.scheduler.mutex.Lock()
	defer s.scheduler.mutex.Unlock()
	h := s.scheduler.healthOf(pick.ChannelID)
	h.running--
	if pick.Upstream.RPM > 0 && len(h.starts) > 0 {
		h.starts = h.starts[:len(h.starts)-1]
	}
	if !s.isReady(pick, s.scheduler.now()) {
		s.gambled = false
	}
	s.skip(skipped{channelID: pick.ChannelID, route: pick.Route})
}

// Outcome is how a pick went. The zero value says that nothing was learnt.
type Outcome struct {
	// Served says that the upstream made some output, which ties the session to it, even if it failed after that.
	Served  bool
	Failure *Failure
}

// Done reports how a pick went.
func (s *Selection) Done(pick Pick, outcome Outcome) {
	s.scheduler.mutex.Lock()
	defer s.scheduler.mutex.Unlock()
	now, h := s.scheduler.now(), s.scheduler.healthOf(pick.ChannelID)
	h.running--
	if outcome.Failure != nil {
		s.avoid(pick, *outcome.Failure)
	}
	if s.Free {
		return
	}
	h.count(now, outcome.Failure != nil)
	if outcome.Served && s.session != nil {
		s.session.noteServed(pick)
	}
	if outcome.Served && pick.isSecond {
		s.noteSecondAPIServed(pick)
	}
	switch {
	case outcome.Failure != nil:
		s.rest(pick, *outcome.Failure, now)
	case outcome.Served:
		for _, key := range s.restingKeys(pick) {
			delete(h.cooldowns, key)
		}
	}
}

// avoid keeps this call from what has just failed.
func (s *Selection) avoid(pick Pick, failure Failure) {
	switch {
	case !isRouteMissing(failure):
		s.skip(skipped{channelID: pick.ChannelID, keyPrint: pick.KeyPrint})
	case s.hasSecondAPI(pick.ChannelID) && pick.Via == nil:
		s.skip(skipped{channelID: pick.ChannelID, route: pick.Route})
	default:
		s.skip(skipped{channelID: pick.ChannelID, keyPrint: pick.KeyPrint, route: pick.Route})
	}
	if s.session != nil && s.session.own == pick.Ref {
		s.session.ownIsDead = failure.Blame == dialect.BlameKey || failure.Blame == dialect.BlameRoute
	}
	if failure.RetryAfter > 0 {
		s.retryAfter = min(cmp.Or(s.retryAfter, maxRetryAfter), failure.RetryAfter)
	}
	switch {
	case failure.Blame == dialect.BlameKey || failure.Blame == dialect.BlameModel:
	case failure.Unreachable || s.Free:
		s.skip(skipped{channelID: pick.ChannelID})
	case s.putOff == nil:
		s.putOff = map[int64]bool{pick.ChannelID: true}
	default:
		s.putOff[pick.ChannelID] = true
	}
}

// rest keeps later calls from it.
func (s *Selection) rest(pick Pick, failure Failure, now time.Time) {
	h := s.scheduler.healthOf(pick.ChannelID)
	if !failure.Unreachable {
		h.cool(s.restingKey(pick, failure.Blame), failure, now)
		return
	}
	for _, sibling := range pick.Upstream.Credentials {
		h.cool(restingKey{keyPrint: sibling.KeyPrint}, failure, now)
	}
}

func (s *Selection) restingKey(pick Pick, blame dialect.Blame) restingKey {
	key := restingKey{keyPrint: pick.KeyPrint}
	switch blame {
	case dialect.BlameModel:
		key.Model = pick.Upstream.UpstreamModel(s.Model)
	case dialect.BlameRoute:
		key.Route = pick.Route
	case dialect.BlameModelAtRoute:
		key.Scope = Scope{Model: pick.Upstream.UpstreamModel(s.Model), Route: pick.Route}
	}
	return key
}

// restingKeys lists the rests that bear on this call.
func (s *Selection) restingKeys(pick Pick) [4]restingKey {
	return [...]restingKey{
		s.restingKey(pick, dialect.BlameKey),
		s.restingKey(pick, dialect.BlameModel),
		s.restingKey(pick, dialect.BlameRoute),
		s.restingKey(pick, dialect.BlameModelAtRoute),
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
