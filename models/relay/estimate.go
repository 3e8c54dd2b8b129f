package relay

import (
	"hash/maphash"
	"time"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/recent"
)

const (
	// cacheLife is how long upstreams keep a prompt in their cache.
	cacheLife       = 5 * time.Minute
	maxLastInputs   = 100_000
	lowestTrueShare = 0.5
)

// lastInput is what an upstream reported of a session's last call.
type lastInput struct {
	estimated, reported int64
	// cached is what the call read from the cache or left in it.
	cached int64
}

// thread is one line of calls that share a prefix.
type thread struct {
	userID                int64
	session, agent, model string
}

// lastInputs is keyed by a hash, since a client chooses how long its session's name is.
type lastInputs struct {
	seed   maphash.Seed
	byHash *recent.Map[uint64, lastInput]
}

func newLastInputs() lastInputs {
	return lastInputs{seed: maphash.MakeSeed(), byHash: recent.NewMap[uint64, lastInput](cacheLife, maxLastInputs)}
}

func (c *runningCall) threadHash() uint64 {
	own := thread{userID: c.User.ID, session: c.request.Session, agent: c.request.Agent, model: c.request.Model}
	return maphash.Comparable(c.relay.lastInputs.seed, own)
}

// estimateInput takes the cache share of the session's last call, if the cache is still warm.
func (c *runningCall) estimateInput() dialect.Tokens {
	byLength := dialect.Tokens{Input: c.request.Estimate.Input}
	if c.request.Session == "" {
		return byLength
	}
	last, warm := c.relay.lastInputs.byHash.Get(c.threadHash(), c.relay.needs.Now())
	if !warm {
		return byLength
	}
	// Where the length overstated the last prompt, it overstates this one.
	trueShare := min(max(float64(last.reported)/float64(last.estimated), lowestTrueShare), 1)
	input := int64(float64(byLength.Input) * trueShare)
	uncached := input * (last.reported - last.cached) / last.reported
	// The cache cannot have more than the last prompt.
	return dialect.Tokens{Input: input, CacheRead: min(input-uncached, last.reported)}
}

func (c *runningCall) rememberInput(meter *dialect.Meter) {
	tokens := meter.Tokens
	if c.request.Session == "" || tokens.Input == 0 || c.request.Estimate.Input == 0 {
		return
	}
	last := lastInput{
		estimated: c.request.Estimate.Input,
		reported:  tokens.Input,
		cached:    min(tokens.CacheRead+tokens.CacheWrite, tokens.Input),
	}
	c.relay.lastInputs.byHash.Put(c.threadHash(), last, c.relay.needs.Now())
}
