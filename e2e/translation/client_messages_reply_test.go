package translation

import (
	"errors"
	"fmt"
	"testing"

	"github.com/anthropics/anthropic-sdk-go/v2"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/e2e/provider"
)

var messagesStops = stopNames{
	"end_turn": provider.Finished, "max_tokens": provider.TooLong, "refusal": provider.Filtered,
}

const messageGrammar = `^message_start (content_block_start (content_block_delta )*content_block_stop )*` +
	`message_delta message_stop $`

func (c *messagesClient) send(t *testing.T, ask settings) (reply, error) {
	message, err := c.message(t, ask)
	var got reply
	for _, block := range message.Content {
		got.text += block.Text
		got.reasoning += block.Thinking
		if block.Type == "text" {
			got.texts++
		}
		if block.Type == "tool_use" {
			require.Regexp(t, `^[A-Za-z0-9_-]+$`, block.ID)
			call := provider.Call{ID: block.ID, Name: block.Name, Arguments: string(block.Input)}
			got.calls = append(got.calls, call)
		}
	}
	if refused, ok := errors.AsType[*anthropic.Error](err); ok {
		wording := gjson.Get(refused.RawJSON(), "error.message").Str
		return got, failure{refused.StatusCode, string(refused.Type()), wording}
	}
	if err != nil {
		return got, err
	}
	require.NotEmpty(t, message.ID)
	require.EqualValues(t, "assistant", message.Role)
	c.history = append(c.history, message.ToParam())
	usage := message.Usage
	got.stop = stopOf(t, string(message.StopReason), got.calls, "tool_use", messagesStops)
	got.usage = provider.Usage{
		Input:      usage.InputTokens + usage.CacheReadInputTokens + usage.CacheCreationInputTokens,
		CacheRead:  usage.CacheReadInputTokens,
		CacheWrite: usage.CacheCreationInputTokens,
		Output:     usage.OutputTokens,
		Reasoning:  usage.OutputTokensDetails.ThinkingTokens,
	}
	return got, nil
}

// message gives as much as came, even with an error.
func (c *messagesClient) message(t *testing.T, ask settings) (anthropic.Message, error) {
	var whole anthropic.Message
	if !ask.stream {
		message, err := c.sdk.Messages.New(t.Context(), c.params(ask))
		if err != nil {
			return whole, err
		}
		return *message, nil
	}
	var names string
	events := c.sdk.Messages.NewStreaming(t.Context(), c.params(ask))
	for events.Next() {
		event := events.Current()
		require.NoError(t, whole.Accumulate(event), event.RawJSON())
		if index := gjson.Get(event.RawJSON(), "index"); index.Exists() {
			require.Equal(t, fmt.Sprint(len(whole.Content)-1), index.Raw, "blocks never overlap")
		}
		names += event.Type + " "
	}
	if events.Err() == nil {
		require.Regexp(t, messageGrammar, names)
	}
	return whole, events.Err()
}
