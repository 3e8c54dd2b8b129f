package relay

import (
	"context"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/chat"
)

type turn struct {
	Role    chat.Role `json:"role"`
	Content string    `json:"content"`
}

type chatRequest struct {
	Model     string `json:"model"`
	Stream    bool   `json:"stream"`
	Messages  []turn `json:"messages,omitempty"`
	Input     []turn `json:"input,omitempty"`
	MaxTokens int    `json:"max_tokens,omitempty"`
	Store     *bool  `json:"store,omitempty"`
}

func apiOf(offer models.Offer) *API { return likelyAPI(offer.Candidates[0].Kind, offer.Model) }

// CanChat reports a model that answers in text.
func CanChat(offer models.Offer) bool { return apiOf(offer).generates }

// Converse gets the answer to a conversation through the same path as any call, and hands on its text as it comes.
func (r *Relay) Converse(ctx context.Context, user account.User, conversation chat.Conversation, onText func(text string) error) error {
	offer, err := r.stores.Offer(ctx, apikey.Key{}, "", conversation.Model)
	if err != nil {
		return err
	}
	request, api := chatRequest{Model: offer.Model, Stream: true}, apiOf(offer)
	for _, message := range conversation.Messages {
		if strings.TrimSpace(message.Content) != "" {
			request.Messages = append(request.Messages, turn{message.Role, message.Content})
		}
	}
	switch api {
	case Embeddings:
		return fault.Invalid("model", "This model does not answer in text.")
	case Responses:
		request.Input, request.Messages, request.Store = request.Messages, nil, new(false)
	case Messages:
		request.MaxTokens = defaultOutputLimit
	}
	body, err := json.Marshal(request)
	if err != nil {
		return err
	}
	if len(body) > MaxBodyBytes {
		return errBodyTooLarge
	}
	// The title is the same at every turn, so a conversation stays with the channel that has it in its cache.
	header := http.Header{"X-Session-Id": {secret.Hash(user.Username + " " + conversation.Title)}}
	return r.Run(ctx, Call{API: api, RequestID: NewRequestID(), User: user, Header: header, Sink: textSink(onText)}, &Body{data: body})
}

// textSink keeps only the text of a reply.
type textSink func(text string) error

func (s textSink) Event(event sse.Event, _ bool) error {
	data := gjson.ParseBytes(event.Data)
	switch kind := typeOf(event, data); {
	case kind == "error" || kind == "response.failed" || hasError(data):
		return refused(event.Data)
	case kind == "response.output_text.delta":
		return s.send(data.Get("delta").Str)
	default:
		return s.send(data.Get("choices.0.delta.content").Str + data.Get("choices.0.delta.refusal").Str + data.Get("delta.text").Str)
	}
}

func (s textSink) Whole(status int, _ string, body []byte) error {
	if status >= http.StatusBadRequest {
		return refused(body)
	}
	var text strings.Builder
	for _, path := range []string{"choices.0.message.content", "content.#.text", "output.#.content.#.text|@flatten"} {
		for _, part := range gjson.GetBytes(body, path).Array() {
			text.WriteString(part.Str)
		}
	}
	return s.send(text.String())
}

func (s textSink) send(text string) error {
	if text == "" {
		return nil
	}
	return s(text)
}

// refused puts an upstream's own words in a fault.
func refused(body []byte) *fault.Error {
	message := messageOf(problemIn(gjson.ParseBytes(body)))
	if !isObject(body) {
		message = string(body)
	}
	return fault.Invalid("", "The upstream refused this call: %s", check.Clip(message, maxReasonLength))
}
