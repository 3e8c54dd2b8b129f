package channel

import (
	"hash/maphash"
	"sync"
	"time"

	"github.com/stile-console/stile/internal/clock"
)

const (
	bindingLife = 30 * time.Minute
	// maxBindings bounds each of the two generations of bindings.
	maxBindings = 100_000
)

// Scheduler chooses channels. What it remembers belongs to this process.
type Scheduler struct {
	now  clock.Clock
	seed maphash.Seed

	mutex  sync.Mutex
	health map[int64]*health
	turn   int64
	// Bindings are written to the young generation. The old one is dropped whole, so nothing has to be swept.
	young, old map[session]binding
	youngSince time.Time
}

type session struct {
	userID int64
	hash   uint64
}

type binding struct {
	ref   Ref
	until time.Time
}

// NewScheduler makes a scheduler that has seen nothing yet.
func NewScheduler(now clock.Clock) *Scheduler {
	return &Scheduler{now: now, seed: maphash.MakeSeed(), health: map[int64]*health{}, young: map[session]binding{}}
}

// Begin starts the choices of one call. The route key may be empty.
func (s *Scheduler) Begin(candidates []Candidate, userID int64, routeKey string) *Selection {
	selection := &Selection{scheduler: s, candidates: candidates}
	if routeKey != "" {
		selection.session = &session{userID: userID, hash: maphash.String(s.seed, routeKey)}
	}
	return selection
}

// Order lists the channels as a new call with no binding would try them, followed by those it would skip.
func (s *Scheduler) Order(candidates []Candidate) []Candidate {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	selection, now := s.Begin(candidates, 0, ""), s.now()
	var order []Candidate
	listed := map[int64]bool{}
	list := func(id int64) {
		for _, candidate := range candidates {
			if candidate.ID == id && !listed[id] {
				order, listed[id] = append(order, candidate), true
			}
		}
	}
	for credential := selection.choose(now); credential != nil; credential = selection.choose(now) {
		list(credential.ChannelID)
		for _, sibling := range credential.Upstream.Credentials {
			selection.skip(sibling.Ref)
		}
	}
	for _, candidate := range candidates {
		list(candidate.ID)
	}
	return order
}

func (s *Scheduler) healthOf(channelID int64) *health {
	if s.health[channelID] == nil {
		s.health[channelID] = &health{cooldowns: map[string]cooldown{}}
	}
	return s.health[channelID]
}

func (s *Scheduler) bound(key session, now time.Time) (Ref, bool) {
	found, known := s.young[key]
	if !known {
		found = s.old[key]
	}
	return found.ref, found.until.After(now)
}

func (s *Scheduler) bind(key session, ref Ref, now time.Time) {
	if len(s.young) >= maxBindings || now.Sub(s.youngSince) > bindingLife {
		s.old, s.young, s.youngSince = s.young, map[session]binding{}, now
	}
	s.young[key] = binding{ref: ref, until: now.Add(bindingLife)}
}
