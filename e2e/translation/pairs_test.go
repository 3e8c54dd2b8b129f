package translation

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/provider"
)

// conversation must reach every upstream from every client with its meaning whole.
type conversation struct {
	name  string
	ask   settings
	turns []turn
	// only picks the pairs whose APIs can hold it.
	only func(from, to provider.API) bool
	// check adds to what every turn is held to.
	check func(t *testing.T, o outcome)
}

func TestConversationsThroughEveryPair(t *testing.T) {
	s := newSite(t)
	for _, to := range oneOfEachAPI {
		s.runTable(t, conversations, s.serve(t, to), false)
		s.runTable(t, conversations, s.serve(t, to), true)
	}
	s.Run("check")
}

// The other models differ in the requests that they take. Only the older Gemini also streams in its own way.
func TestConversationsWithModelsOfOtherRules(t *testing.T) {
	s := newSite(t)
	for _, to := range otherModels {
		s.runTable(t, conversations, s.serve(t, to), to == olderGemini)
	}
}

func TestOptionsThroughEveryPair(t *testing.T) {
	s := newSite(t)
	for _, to := range everyTarget {
		s.runTable(t, options, s.serve(t, to), false)
	}
}

func (s *site) runTable(t *testing.T, table []conversation, to upstream, stream bool) {
	for _, from := range provider.APIs {
		// One model is enough to show that an API passes through.
		if from == to.api && slices.Contains(otherModels, to.target) {
			continue
		}
		for _, c := range table {
			if c.only == nil || c.only(from, to.api) {
				t.Run(pairName(from, to.target)+"/"+c.name+"/"+wayName(stream), func(t *testing.T) {
					c.run(t, s.newDialogue(t, from), to, stream)
				})
			}
		}
	}
}

func (c conversation) run(t *testing.T, d *dialogue, to upstream, stream bool) {
	c.ask.stream = stream
	for _, next := range c.turns {
		o := d.take(t, to, c.ask, next)
		require.Equal(t, c.ask.tools, o.request.Tools)
		require.Equal(t, c.ask.choice, o.request.Choice)
		require.Equal(t, c.ask.notParallel, o.request.NotParallel)
		require.Equal(t, o.ask.format, o.request.Format)
		require.Equal(t, c.ask.stops, o.request.Stops)
		if c.check != nil {
			c.check(t, o)
		}
	}
}
