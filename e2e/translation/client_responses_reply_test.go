package translation

import (
	"encoding/json"
	"testing"

	"github.com/openai/openai-go/v3/packages/param"
	"github.com/openai/openai-go/v3/responses"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/e2e/provider"
)

var responsesStops = stopNames{
	"completed ":                   provider.Finished,
	"incomplete max_output_tokens": provider.TooLong,
	"incomplete content_filter":    provider.Filtered,
}

func (c *responsesClient) addRaw(item string) {
	c.history = append(c.history, param.Override[responses.ResponseInputItemUnionParam](json.RawMessage(item)))
}

func (c *responsesClient) send(t *testing.T, ask settings) (reply, error) {
	if ask.stream {
		return c.streamed(t, ask)
	}
	response, err := c.sdk.Responses.New(t.Context(), c.params(ask))
	if err != nil {
		return reply{}, openAIFailure(err)
	}
	return c.read(t, response), nil
}

func (c *responsesClient) streamed(t *testing.T, ask settings) (reply, error) {
	var whole responses.ResponseAccumulator
	var events []gjson.Result
	var partial reply
	stream := c.sdk.Responses.NewStreaming(t.Context(), c.params(ask))
	for stream.Next() {
		raw := stream.Current().RawJSON()
		events = append(events, gjson.Parse(raw))
		if stream.Current().Type == "response.output_text.delta" {
			partial.text += stream.Current().Delta
		}
		if stream.Current().Type == "error" {
			continue
		}
		var event responses.ResponsesServerEventUnion
		require.NoError(t, event.UnmarshalJSON([]byte(raw)))
		require.NoError(t, whole.AddEvent(event), raw)
	}
	if stream.Err() != nil {
		return partial, openAIFailure(stream.Err())
	}
	response, err := whole.ReconstructedResponse()
	require.NoError(t, err)
	if response.Status == responses.ResponseStatusFailed {
		return partial, failure{kind: string(response.Error.Code), message: response.Error.Message}
	}
	requireOrderedEvents(t, events)
	return c.read(t, response), nil
}

func (c *responsesClient) read(t *testing.T, response *responses.Response) reply {
	require.NotEmpty(t, response.ID)
	usage := response.Usage
	require.Equal(t, usage.InputTokens+usage.OutputTokens, usage.TotalTokens, "Codex needs total_tokens")
	got := reply{
		text: response.OutputText(),
		stop: responsesStops[string(response.Status)+" "+response.IncompleteDetails.Reason],
		usage: provider.Usage{
			Input:      usage.InputTokens,
			CacheRead:  usage.InputTokensDetails.CachedTokens,
			CacheWrite: usage.InputTokensDetails.CacheWriteTokens,
			Output:     usage.OutputTokens,
			Reasoning:  usage.OutputTokensDetails.ReasoningTokens,
		},
	}
	for _, item := range response.Output {
		c.addRaw(item.RawJSON())
		for _, part := range item.Summary {
			got.reasoning += part.Text
		}
		if item.Type == "message" {
			got.texts++
		}
		if item.CallID != "" {
			got.calls = append(got.calls, callOfItem(t, gjson.Parse(item.RawJSON())))
		}
	}
	return got
}

func callOfItem(t *testing.T, item gjson.Result) provider.Call {
	call := provider.Call{ID: item.Get("call_id").Str, Name: item.Get("name").Str}
	call.Namespace = item.Get("namespace").Str
	switch item.Get("type").Str {
	case "custom_tool_call":
		call.Kind, call.Arguments = provider.Custom, item.Get("input").Str
	case "tool_search_call":
		require.Equal(t, "client", item.Get("execution").Str)
		require.True(t, item.Get("arguments").IsObject(), item.Raw)
		call.Kind, call.Name, call.Arguments = provider.Search, string(provider.Search), item.Get("arguments").Raw
	default:
		call.Arguments = item.Get("arguments").Str
	}
	return call
}
