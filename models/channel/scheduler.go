package channel

import (
	"slices"
	"sync"
	"time"

	"github.com/stile-console/stile/internal/recent"
	"github.com/stile-console/stile/models/db"
)

// maxBindings bounds the sessions that a process remembers.
const maxBindings = 100_000

// Scheduler chooses channels. Their health is as this process sees it.
type Scheduler struct {
	db       *db.DB
	bindings *recent.Map[sessionKey, Ref]

	mutex  sync.Mutex
	health map[int64]*health
	turn   int64
}

// NewScheduler makes a scheduler that has seen nothing yet.
func NewScheduler(d *db.DB) *Scheduler {
	return &Scheduler{db: d, bindings: recent.NewMap[sessionKey, Ref](bindingLife, maxBindings), health: map[int64]*health{}}
}

// Demand is what one call wants of the scheduler.
type Demand struct {
	Candidates []Candidate
	// Model is the name that the caller sent, and Route the endpoint.
	Model, Route string
	// Free calls count towards no limit, and their failures against no key: many upstreams lack their route.
	Free bool
}

// Begin starts the choices of one call.
func (s *Scheduler) Begin(demand Demand) *Selection { return &Selection{scheduler: s, Demand: demand} }

// Order lists the channels as a new call with no session would try them, followed by those it would skip.
func (s *Scheduler) Order(demand Demand) []Candidate {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	selection, now := s.Begin(demand), s.now()
	var order []Candidate
	unlisted := slices.Clone(demand.Candidates)
	for credential := selection.choose(now); credential != nil; credential = selection.choose(now) {
		at := slices.IndexFunc(unlisted, func(candidate Candidate) bool { return candidate.ID == credential.ChannelID })
		order = append(order, unlisted[at])
		unlisted = slices.Delete(unlisted, at, at+1)
		selection.skipChannel(credential.Upstream)
	}
	return append(order, unlisted...)
}

// Peek gives the credential that a call would try first, or nil, and uses up nothing. Cooling says that it rests.
func (s *Selection) Peek() (credential *Credential, cooling bool) {
	s.scheduler.mutex.Lock()
	defer s.scheduler.mutex.Unlock()
	copied := *s
	credential = copied.choose(s.scheduler.now())
	return credential, copied.gambled
}

func (s *Scheduler) now() time.Time { return s.db.Now() }

func (s *Scheduler) healthOf(channelID int64) *health {
	if s.health[channelID] == nil {
		s.health[channelID] = &health{cooldowns: map[restingKey]cooldown{}}
	}
	return s.health[channelID]
}
