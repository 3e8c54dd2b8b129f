package relay

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/channel"
)

// API is one endpoint, with its own way of reporting usage.
type API struct {
	// Name is stored in events, and Path follows /v1.
	Name, Path string
	Kind       channel.Kind
	// free calls are passed on and never booked.
	free bool
	// generates says that there is output to reserve for.
	generates bool
	// readReply meters a whole reply. readEvent meters one event, and is nil if the API has no streams.
	readReply func(m *meter, reply gjson.Result)
	readEvent func(m *meter, event sse.Event, data gjson.Result) role
}

// role is what an event means to the relay.
type role int

const (
	roleOutput role = iota
	// rolePing keeps a connection open and belongs to no reply, so failover may follow it.
	rolePing
	// roleUsage is the chunk that has nothing but usage.
	roleUsage
	roleEnd
	roleError
)

// The APIs.
var (
	ChatCompletions = &API{Name: "chat", Path: "/chat/completions", Kind: channel.OpenAI, generates: true, readReply: (*meter).chatReply, readEvent: (*meter).chatEvent}
	Responses       = &API{Name: "responses", Path: "/responses", Kind: channel.OpenAI, generates: true, readReply: (*meter).responsesReply, readEvent: (*meter).responsesEvent}
	Embeddings      = &API{Name: "embeddings", Path: "/embeddings", Kind: channel.OpenAI, readReply: (*meter).embeddingsReply}
	Messages        = &API{Name: "messages", Path: "/messages", Kind: channel.Anthropic, generates: true, readReply: (*meter).messagesReply, readEvent: (*meter).messagesEvent}
	CountTokens     = &API{Name: "count_tokens", Path: "/messages/count_tokens", Kind: channel.Anthropic, free: true, readReply: func(*meter, gjson.Result) {}}
)

// APIs lists every endpoint that is passed on.
func APIs() []*API { return []*API{ChatCompletions, Responses, Embeddings, Messages, CountTokens} }

// likelyAPI tells by a model's name how to call it, where Stile makes the call itself.
func likelyAPI(kind channel.Kind, model string) *API {
	switch {
	case kind == channel.Anthropic:
		return Messages
	case strings.Contains(model, "embed"):
		return Embeddings
	case strings.Contains(model, "codex"):
		return Responses
	default:
		return ChatCompletions
	}
}
