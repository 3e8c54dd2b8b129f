package translation

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/e2e/provider"
)

// dialogue is one client's conversation. Each turn is checked at the upstream, at the client and in the books.
type dialogue struct {
	site   *site
	from   provider.API
	client client

	history   []provider.Part
	lastCalls []provider.Call
	// thoughts are what each fake has reasoned, and must get back.
	thoughts map[*provider.Server][]string
}

// outcome is what a turn left behind.
type outcome struct {
	from    provider.API
	to      upstream
	ask     settings
	request provider.Request
	event   gjson.Result
}

func (s *site) newDialogue(t *testing.T, from provider.API) *dialogue {
	return &dialogue{site: s, from: from, client: s.newClient(t, from), thoughts: map[*provider.Server][]string{}}
}

func (d *dialogue) take(t *testing.T, to upstream, ask settings, next turn) outcome {
	t.Helper()
	for _, part := range next.input {
		d.add(part)
	}
	ask.model = to.name
	if d.from == to.api {
		ask = ask.acceptedBy(provider.ModelNamed(to.model))
	}
	next.answer.Usage = someUsage
	to.Play(next.answer)
	got, err := d.client.send(t, ask)
	require.NoError(t, err)

	request, answer := meaningOf(to.lastExchange(t).Request), to.lastExchange(t).Answer
	require.Equal(t, to.model, request.Model)
	require.Equal(t, ask.stream, request.Stream)
	requireHistory(t, d.history, request)
	requireReply(t, d.from, answer, got)
	if ask.effort != "" {
		require.Equal(t, answer.Reasoning, got.reasoning)
		d.requireThoughtsBack(t, to, request)
	}
	event := d.site.lastEvent()
	requireBooked(t, event, d.from, to.api, answer.Usage)

	d.history = append(d.history, partsOf(answer.Text, answer.Calls)...)
	d.lastCalls = got.calls
	if answer.Reasoning != "" {
		d.thoughts[to.Server] = append(d.thoughts[to.Server], answer.Reasoning)
	}
	return outcome{from: d.from, to: to, ask: ask, request: request, event: event}
}

// add gives a result the id that the client got for its call.
func (d *dialogue) add(part provider.Part) {
	for _, call := range d.lastCalls {
		if part.Kind == provider.ToolResult && call.String() == part.Call.String() {
			part.Call.ID = call.ID
		}
	}
	d.client.add(part)
	d.history = append(d.history, part)
}

func (d *dialogue) requireThoughtsBack(t *testing.T, to upstream, request provider.Request) {
	t.Helper()
	if to.api == provider.Chat {
		// reasoning_content has no signature, so another model's may come with it.
		require.Subset(t, request.Reasoning, d.thoughts[to.Server], request.Body.Raw)
		return
	}
	require.Equal(t, d.thoughts[to.Server], request.Reasoning, request.Body.Raw)
}

// acceptedBy is what a client asks for when it talks to the model's own API, and so must know its rules.
func (s settings) acceptedBy(model provider.Model) settings {
	s.byBudget = model.RefusesAdaptive || model.MaxBudget > 0 && !model.TakesEffort()
	if model.Efforts != nil && !slices.Contains(model.Efforts, s.effort) && !s.byBudget {
		s.effort = ""
	}
	if model.RefusesSampling {
		s.temperature = 0
	}
	if model.RefusesSchema {
		s.format = ""
	}
	s.limit = min(s.limit, model.MaxOutput)
	return s
}

func requireReply(t *testing.T, from provider.API, want provider.Answer, got reply) {
	t.Helper()
	answered, received := partsOf(want.Text, want.Calls), partsOf(got.text, got.calls)
	require.Equal(t, provider.Transcript(answered), provider.Transcript(received))
	require.LessOrEqual(t, got.texts, 1, "an agent prints only the last text as its answer")
	require.Equal(t, want.Stop, got.stop)
	if from == provider.Gemini {
		// Its usage has no place for this count.
		want.Usage.CacheWrite = 0
	}
	require.Equal(t, want.Usage, got.usage)
}
