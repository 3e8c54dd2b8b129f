package translation

import (
	"encoding/json"
	"testing"

	"github.com/openai/openai-go/v3"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/e2e/provider"
)

var chatStops = stopNames{"stop": provider.Finished, "length": provider.TooLong, "content_filter": provider.Filtered}

// chatExtras gathers what the SDK has no fields for, or does not add up.
type chatExtras struct {
	reasoning string
	details   []json.RawMessage
	usage     openai.CompletionUsage
}

func (e *chatExtras) note(message string) {
	e.reasoning += gjson.Get(message, "reasoning_content").Str
	for _, detail := range gjson.Get(message, "reasoning_details").Array() {
		e.details = append(e.details, json.RawMessage(detail.Raw))
	}
}

func (e *chatExtras) fields() object {
	fields := object{}
	if e.reasoning != "" {
		fields["reasoning_content"] = e.reasoning
	}
	if len(e.details) > 0 {
		fields["reasoning_details"] = e.details
	}
	return fields
}

func (c *chatClient) send(t *testing.T, ask settings) (reply, error) {
	var extras chatExtras
	complete := c.whole
	if ask.stream {
		complete = c.streamed
	}
	choices, err := complete(t, c.params(ask), &extras)
	var got reply
	if len(choices) > 0 {
		got.text = choices[0].Message.Content
	}
	if err != nil {
		return got, openAIFailure(err)
	}
	require.Len(t, choices, 1)
	require.EqualValues(t, "assistant", choices[0].Message.Role)
	message := choices[0].Message.ToParam()
	message.OfAssistant.SetExtraFields(extras.fields())
	c.history = append(c.history, message)

	for _, call := range choices[0].Message.ToolCalls {
		require.NotEmpty(t, call.ID)
		function := call.Function
		got.calls = append(got.calls, provider.Call{ID: call.ID, Name: function.Name, Arguments: function.Arguments})
	}
	got.reasoning = extras.reasoning
	got.stop = stopOf(t, choices[0].FinishReason, got.calls, "tool_calls", chatStops)
	got.usage = provider.Usage{
		Input:      extras.usage.PromptTokens,
		CacheRead:  extras.usage.PromptTokensDetails.CachedTokens,
		CacheWrite: extras.usage.PromptTokensDetails.CacheWriteTokens,
		Output:     extras.usage.CompletionTokens,
		Reasoning:  extras.usage.CompletionTokensDetails.ReasoningTokens,
	}
	return got, nil
}

type chatChoices = []openai.ChatCompletionChoice

func (c *chatClient) whole(t *testing.T, ask openai.ChatCompletionNewParams, extras *chatExtras) (chatChoices, error) {
	completion, err := c.sdk.Chat.Completions.New(t.Context(), ask)
	if err != nil {
		return nil, err
	}
	require.NotEmpty(t, completion.ID)
	extras.note(gjson.Get(completion.RawJSON(), "choices.0.message").Raw)
	extras.usage = completion.Usage
	return completion.Choices, nil
}

func (c *chatClient) streamed(
	t *testing.T, ask openai.ChatCompletionNewParams, extras *chatExtras,
) (chatChoices, error) {
	ask.StreamOptions.IncludeUsage = openai.Bool(true)
	var whole openai.ChatCompletionAccumulator
	chunks := c.sdk.Chat.Completions.NewStreaming(t.Context(), ask)
	for chunks.Next() {
		chunk := chunks.Current()
		require.True(t, whole.AddChunk(chunk), "the accumulator refused %s", chunk.RawJSON())
		extras.note(gjson.Get(chunk.RawJSON(), "choices.0.delta").Raw)
		if chunk.JSON.Usage.Valid() {
			extras.usage = chunk.Usage
		}
	}
	return whole.Choices, chunks.Err()
}
