package translation

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/provider"
)

// client keeps a history in an SDK's own types.
type client interface {
	// add appends to the history. An image that follows a result belongs to that result.
	add(part provider.Part)
	// send appends the answer as the SDK gave it, with its reasoning and signatures.
	send(t *testing.T, ask settings) (reply, error)
}

// settings are all of a request but its history. Zero values are left out.
type settings struct {
	model  string
	stream bool

	tools       []provider.Tool
	choice      string
	notParallel bool
	format      string
	limit       int64
	temperature float64
	stops       []string
	candidates  int64
	effort      string
	// byBudget asks for reasoning in the older way of Messages and Gemini.
	byBudget bool
}

const thinkingBudget = 2048

// reply is what an SDK made of an answer.
type reply struct {
	reasoning, text string
	// texts counts the blocks or items that hold the text, where the API has them.
	texts int
	calls []provider.Call
	stop  provider.Stop
	usage provider.Usage
}

// failure is an error in the client's own shape, as its SDK read it.
type failure struct {
	status        int
	kind, message string
}

func (f failure) Error() string { return f.kind + ": " + f.message }

func (s *site) newClient(t *testing.T, api provider.API, history ...provider.Part) client {
	var c client
	switch api {
	case provider.Chat:
		c = &chatClient{sdk: s.openAI()}
	case provider.Responses:
		c = &responsesClient{sdk: s.openAI()}
	case provider.Messages:
		c = &messagesClient{sdk: s.anthropic()}
	default:
		c = &geminiClient{sdk: s.google(t)}
	}
	for _, part := range history {
		c.add(part)
	}
	return c
}

// stopOf reads a stop reason of an API that has one of its own for calls.
func stopOf(t *testing.T, reason string, calls []provider.Call, ofCalls string, others stopNames) provider.Stop {
	t.Helper()
	require.Equal(t, len(calls) > 0, reason == ofCalls, "%d calls end with %q", len(calls), reason)
	if reason == ofCalls {
		return provider.Finished
	}
	return others[reason]
}

type stopNames map[string]provider.Stop

// object is JSON of no fixed form, as the SDKs take schemas and arguments.
type object = map[string]any

func objectOf(text string) object {
	var value object
	_ = json.Unmarshal([]byte(text), &value) // The tests' own JSON is valid, or empty.
	return value
}

func jsonOf(value any) string {
	data, _ := json.Marshal(value) // What was decoded encodes.
	return string(data)
}

func splitDataURL(url string) (mediaType, data string) {
	mediaType, data, _ = strings.Cut(strings.TrimPrefix(url, "data:"), ";base64,")
	return mediaType, data
}
