package relay

import (
	"bytes"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/price"
)

const (
	bytesPerToken = 4
	maxTextDepth  = 8
)

// meter gathers what an upstream reports of one reply, and what is needed to estimate the rest.
type meter struct {
	tokens price.Tokens
	// uncached is Anthropic's input_tokens, which leaves the cache out.
	uncached int64
	// hasOutput is false again once text follows the report.
	hasInput, hasOutput bool
	generated           int
	responseID          string
}

// usage gives the counts to charge, and whether any is an estimate.
func (m *meter) usage(estimatedInput int64) (price.Tokens, bool) {
	tokens := m.tokens
	if !m.hasInput {
		tokens.Input += estimatedInput
	}
	if !m.hasOutput {
		tokens.Output = max(tokens.Output, tokensIn(m.generated))
	}
	return tokens, !m.hasInput || !m.hasOutput
}

// hasWork reports an upstream that generated something, or says that it did.
func (m *meter) hasWork() bool { return m.generated > 0 || m.hasInput || m.hasOutput }

func tokensIn(length int) int64 { return int64(length+bytesPerToken-1) / bytesPerToken }

// count reads a reported number. One that is missing, null or negative is no report.
func count(into *int64, value gjson.Result) bool {
	reported := value.Type == gjson.Number && value.Num >= 0
	if reported {
		*into = int64(min(value.Num, price.MaxTokens))
	}
	return reported
}

func (m *meter) saw(length int) {
	if length > 0 {
		m.generated, m.hasOutput = m.generated+length, false
	}
}

// textLength adds up the generated text within a value.
func textLength(value gjson.Result, depth int) (length int) {
	if value.Type != gjson.JSON || depth == maxTextDepth {
		return 0
	}
	value.ForEach(func(name, inner gjson.Result) bool {
		switch name.Str {
		case "content", "text", "refusal", "thinking", "reasoning", "reasoning_content", "arguments", "partial_json":
			length += len(inner.Str) + textLength(inner, depth+1)
		case "input":
			length += len(inner.Raw)
		case "logprobs":
		default:
			length += textLength(inner, depth+1)
		}
		return true
	})
	return length
}

// openAIUsage reads counts whose cached parts are inside the input.
func (m *meter) openAIUsage(usage gjson.Result, input, output string) {
	if !usage.IsObject() {
		return
	}
	m.hasInput = count(&m.tokens.Input, usage.Get(input)) || m.hasInput
	m.hasOutput = count(&m.tokens.Output, usage.Get(output)) || m.hasOutput
	details := usage.Get(input + "_details")
	count(&m.tokens.CacheRead, details.Get("cached_tokens"))
	count(&m.tokens.CacheWrite, details.Get("cache_write_tokens"))
	var hits int64
	count(&hits, usage.Get("prompt_cache_hit_tokens"))
	m.tokens.CacheRead = max(m.tokens.CacheRead, hits)
}

func (m *meter) chatReply(reply gjson.Result) {
	if m.openAIUsage(reply.Get("usage"), "prompt_tokens", "completion_tokens"); !m.hasOutput {
		m.saw(textLength(reply.Get("choices"), 0))
	}
}

func (m *meter) chatEvent(event sse.Event, data gjson.Result) role {
	if bytes.Equal(bytes.TrimSpace(event.Data), []byte("[DONE]")) {
		return roleEnd
	}
	choices, usage := data.Get("choices"), data.Get("usage")
	m.saw(textLength(choices, 0))
	m.openAIUsage(usage, "prompt_tokens", "completion_tokens")
	switch {
	case event.Name == "error" || hasError(data):
		return roleError
	case usage.IsObject() && !choices.Get("0").Exists():
		return roleUsage
	default:
		return roleOutput
	}
}

func (m *meter) embeddingsReply(reply gjson.Result) {
	usage := reply.Get("usage")
	m.hasInput, m.hasOutput = count(&m.tokens.Input, usage.Get("prompt_tokens")) || count(&m.tokens.Input, usage.Get("total_tokens")), true
}

func (m *meter) responsesReply(reply gjson.Result) {
	if id := reply.Get("id").Str; id != "" {
		m.responseID = strings.Clone(id)
	}
	if m.openAIUsage(reply.Get("usage"), "input_tokens", "output_tokens"); !m.hasOutput {
		m.generated = max(m.generated, textLength(reply.Get("output"), 0))
	}
}

func (m *meter) responsesEvent(event sse.Event, data gjson.Result) role {
	switch typeOf(event, data) {
	case "response.created":
		m.responseID = strings.Clone(data.Get("response.id").Str)
	case "response.completed", "response.incomplete":
		m.responsesReply(data.Get("response"))
		return roleEnd
	case "response.failed":
		m.responsesReply(data.Get("response"))
		return roleError
	case "error":
		return roleError
	case "ping", "keepalive":
		return rolePing
	default:
		if hasError(data) {
			return roleError
		}
		m.saw(len(data.Get("delta").Str))
	}
	return roleOutput
}

// anthropicUsage reads counts whose cached parts are outside the input. A later report replaces only the fields that it has.
func (m *meter) anthropicUsage(usage gjson.Result) {
	m.hasInput = count(&m.uncached, usage.Get("input_tokens")) || m.hasInput
	m.hasOutput = count(&m.tokens.Output, usage.Get("output_tokens")) || m.hasOutput
	count(&m.tokens.CacheRead, usage.Get("cache_read_input_tokens"))
	count(&m.tokens.CacheWrite, usage.Get("cache_creation_input_tokens"))
	m.tokens.Input = m.uncached + m.tokens.CacheRead + m.tokens.CacheWrite
}

func (m *meter) messagesReply(reply gjson.Result) {
	if m.anthropicUsage(reply.Get("usage")); !m.hasOutput {
		m.saw(textLength(reply.Get("content"), 0))
	}
}

func (m *meter) messagesEvent(event sse.Event, data gjson.Result) role {
	switch typeOf(event, data) {
	case "message_start":
		m.anthropicUsage(data.Get("message.usage"))
		m.hasOutput = false
	case "content_block_delta":
		m.saw(textLength(data.Get("delta"), 0))
	case "message_delta":
		m.anthropicUsage(data.Get("usage"))
	case "message_stop":
		return roleEnd
	case "error":
		return roleError
	case "ping":
		return rolePing
	}
	return roleOutput
}

func typeOf(event sse.Event, data gjson.Result) string {
	if kind := data.Get("type").Str; kind != "" {
		return kind
	}
	return event.Name
}

func hasError(body gjson.Result) bool {
	problem := body.Get("error")
	return problem.IsObject() || problem.Str != ""
}
