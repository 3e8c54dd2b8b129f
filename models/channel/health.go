package channel

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/dialect"
)

const (
	baseCooldown  = 30 * time.Second
	maxCooldown   = 10 * time.Minute
	maxRetryAfter = time.Hour
	// RecentMinutes is how far back a channel's error rate looks.
	RecentMinutes = 15
)

// Failure is why an upstream could not serve a call.
type Failure struct {
	// Reason holds no secret. It is for root.
	Reason string
	// Blame says what rests: the key for one model, for one route, or else for all.
	Blame      dialect.Blame
	RetryAfter time.Duration
	// Unreachable says that no other key of the channel would have done better.
	Unreachable bool
}

// Probe is the result of root's test of one key. Its problem is empty if the key works.
type Probe struct {
	KeyNumber int    `json:"key_number"`
	Model     string `json:"model"`
	Millis    int64  `json:"latency_ms"`
	Problem   string `json:"problem"`
}

// Scope is what a key rests for: one of the upstream's models, one route, that model at that route, or with neither, all.
type Scope struct{ Model, Route string }

// IsWhole reports the scope of a key that rests altogether.
func (s Scope) IsWhole() bool { return s == Scope{} }

type restingKey struct {
	keyPrint string
	Scope
}

type cooldown struct {
	until   time.Time
	repeats int
	reason  string
	// replaced says that the channel's other API has served in place of the one that rests.
	replaced bool
}

type minuteCount struct{ minute, attempts, failures int64 }

// health is what this process has seen of a channel.
type health struct {
	cooldowns map[restingKey]cooldown
	running   int
	// lastTurn is the scheduler's turn at which the channel was last picked, and nextKey the key to try first.
	lastTurn int64
	nextKey  int
	// starts has the times of the last minute's requests, for a channel with a limit.
	starts []time.Time
	recent [RecentMinutes]minuteCount
}

// fullUntil gives the time at which the channel is below its rpm limit again, or zero if it is now.
func (h *health) fullUntil(rpm int, now time.Time) time.Time {
	for len(h.starts) > 0 && now.Sub(h.starts[0]) >= time.Minute {
		h.starts = h.starts[1:]
	}
	if rpm == 0 || len(h.starts) < rpm {
		return time.Time{}
	}
	return h.starts[len(h.starts)-rpm].Add(time.Minute)
}

func (h *health) count(now time.Time, failed bool) {
	minute := now.Unix() / 60
	slot := &h.recent[minute%RecentMinutes]
	if slot.minute != minute {
		*slot = minuteCount{minute: minute}
	}
	slot.attempts++
	if failed {
		slot.failures++
	}
}

// cool doubles a key's rest with each repeat. Failures within one rest are one incident, however many calls met it.
func (h *health) cool(key restingKey, failure Failure, now time.Time) {
	state := h.cooldowns[key]
	if !now.Before(state.until) {
		state.repeats++
	}
	first := min(cmp.Or(failure.RetryAfter, baseCooldown), maxRetryAfter)
	state.until = now.Add(min(first<<min(state.repeats-1, 10), max(first, maxCooldown)))
	state.reason = failure.Reason
	h.cooldowns[key] = state
}

// Health is a channel's condition as this process sees it.
type Health struct {
	Running int
	// Attempts and Failures are those of the last RecentMinutes.
	Attempts, Failures int64
	// Cooling lists the keys that rest, the next due first.
	Cooling []Cooling
	// CoolingKeys counts the keys that rest altogether, and AllCooling says that no other is left.
	CoolingKeys int
	AllCooling  bool
	// FullUntil is zero unless the channel is at its rpm limit.
	FullUntil time.Time
}

// Cooling is a key that rests after a failure.
type Cooling struct {
	KeyNumber int
	Scope
	Until  time.Time
	Reason string
}

// Health reports on a channel.
func (s *Scheduler) Health(upstream *Upstream) Health {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	now, h := s.now(), s.healthOf(upstream.ID)
	report := Health{Running: h.running, FullUntil: h.fullUntil(upstream.RPM, now)}
	for _, slot := range h.recent {
		if now.Unix()/60-slot.minute < RecentMinutes {
			report.Attempts, report.Failures = report.Attempts+slot.attempts, report.Failures+slot.failures
		}
	}
	report.Cooling = h.cooling(upstream, now)
	for _, cooling := range report.Cooling {
		if cooling.IsWhole() {
			report.CoolingKeys++
		}
	}
	report.AllCooling = report.CoolingKeys == len(upstream.Credentials)
	return report
}

func (h *health) cooling(upstream *Upstream, now time.Time) []Cooling {
	numbers := make(map[string]int, len(upstream.Credentials))
	for _, credential := range upstream.Credentials {
		numbers[credential.KeyPrint] = credential.Number
	}
	var all []Cooling
	for key, state := range h.cooldowns {
		if number, kept := numbers[key.keyPrint]; kept && state.until.After(now) {
			all = append(all, Cooling{KeyNumber: number, Scope: key.Scope, Until: state.until, Reason: state.reason})
		}
	}
	slices.SortFunc(all, func(a, b Cooling) int {
		return cmp.Or(a.Until.Compare(b.Until), a.KeyNumber-b.KeyNumber,
			cmp.Compare(a.Model, b.Model), cmp.Compare(a.Route, b.Route))
	})
	return all
}

// Revive ends every rest of a key that has just passed a test.
func (s *Scheduler) Revive(ref Ref) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	isItsOwn := func(key restingKey, _ cooldown) bool { return key.keyPrint == ref.KeyPrint }
	maps.DeleteFunc(s.healthOf(ref.ChannelID).cooldowns, isItsOwn)
}
