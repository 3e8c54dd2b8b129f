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

// Order lists the channels, each once, as a new call with no session would try them, followed by those it would skip.
func (s *Scheduler) Order(demand Demand) []Candidate {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	selection, now := s.Begin(demand), s.now()
	var order []Candidate
	for pick := selection.choose(now); pick.IsFound(); pick = selection.choose(now) {
		isPicked := func(candidate Candidate) bool { return candidate.ID == pick.ChannelID && candidate.Via == pick.Via }
		order = append(order, demand.Candidates[slices.IndexFunc(demand.Candidates, isPicked)])
		selection.skip(skipped{channelID: pick.ChannelID})
	}
	for _, candidate := range demand.Candidates {
		if !slices.ContainsFunc(order, func(listed Candidate) bool { return listed.ID == candidate.ID }) {
			order = append(order, candidate)
		}
	}
	return order
}

// Peek gives what a call would try next, and uses up nothing. Cooling says that it rests.
func (s *Selection) Peek() (pick Pick, cooling bool) {
	s.scheduler.mutex.Lock()
	defer s.scheduler.mutex.Unlock()
	copied := *s
	pick = copied.choose(s.scheduler.now())
	return pick, copied.gambled
}

func (s *Scheduler) now() time.Time { return s.db.Now() }

func (s *Scheduler) healthOf(channelID int64) *health {
	if s.health[channelID] == nil {
		s.health[channelID] = &health{cooldowns: map[restingKey]cooldown{}}
	}
	return s.health[channelID]
}
