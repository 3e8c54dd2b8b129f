// Package embeddings is OpenAI's Embeddings API.
package embeddings

import (
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
)

// Dialect is the dialect.Dialect of Embeddings.
type Dialect struct{ compat.Replies }

var endpoint = compat.Endpoint{Name: "embeddings", Path: "/embeddings"}

func (Dialect) Vendor() dialect.Vendor { return openai.Vendor{} }

func (Dialect) Routes() []string { return []string{endpoint.Route()} }

func (Dialect) IsMadeFor(model string) bool { return strings.Contains(model, "embed") }

func (Dialect) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	return endpoint.ReadRequest(in)
}

type request struct {
	Model string `json:"model"`
	Input string `json:"input"`
}

func (Dialect) WriteRequest(prompt dialect.Prompt) dialect.Incoming {
	var texts []string
	for _, message := range prompt.Messages {
		texts = append(texts, message.Text)
	}
	body := request{Model: prompt.Model, Input: strings.Join(texts, "\n")}
	return endpoint.Post(prompt, jsonbody.Encode(body))
}

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) {
	usage := jsonbody.View(body).Get("usage")
	meter.HasInput = jsonbody.ReadCount(&meter.Tokens.Input, usage.Get("prompt_tokens"))
	if !meter.HasInput {
		meter.HasInput = jsonbody.ReadCount(&meter.Tokens.Input, usage.Get("total_tokens"))
	}
	// There is no output to estimate.
	meter.HasOutput = true
}
