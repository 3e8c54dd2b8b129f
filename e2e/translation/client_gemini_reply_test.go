package translation

import (
	"errors"
	"iter"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/genai"

	"github.com/stile-console/stile/e2e/provider"
)

var geminiStops = stopNames{"STOP": provider.Finished, "MAX_TOKENS": provider.TooLong, "SAFETY": provider.Filtered}

func (c *geminiClient) chunks(t *testing.T, ask settings) iter.Seq2[*genai.GenerateContentResponse, error] {
	if ask.stream {
		return c.sdk.Models.GenerateContentStream(t.Context(), ask.model, c.history, c.config(ask))
	}
	return func(yield func(*genai.GenerateContentResponse, error) bool) {
		yield(c.sdk.Models.GenerateContent(t.Context(), ask.model, c.history, c.config(ask)))
	}
}

func (c *geminiClient) send(t *testing.T, ask settings) (reply, error) {
	var got reply
	for chunk, err := range c.chunks(t, ask) {
		if refused, ok := errors.AsType[genai.APIError](err); ok {
			return got, failure{refused.Code, refused.Status, refused.Message}
		}
		if err != nil {
			return got, err
		}
		require.Empty(t, got.stop, "only the last chunk has a finishReason")
		require.Len(t, chunk.Candidates, 1)
		c.read(t, chunk.Candidates[0].Content, &got)
		got.stop = geminiStops[string(chunk.Candidates[0].FinishReason)]
		if usage := chunk.UsageMetadata; usage != nil {
			got.usage = provider.Usage{
				Input:     int64(usage.PromptTokenCount),
				CacheRead: int64(usage.CachedContentTokenCount),
				Output:    int64(usage.CandidatesTokenCount + usage.ThoughtsTokenCount),
				Reasoning: int64(usage.ThoughtsTokenCount),
			}
			require.EqualValues(t, got.usage.Input+got.usage.Output, usage.TotalTokenCount)
		}
	}
	return got, nil
}

// read keeps each chunk as a content of its own, as the SDK's chats do.
func (c *geminiClient) read(t *testing.T, content *genai.Content, got *reply) {
	if content == nil {
		return
	}
	require.Equal(t, genai.RoleModel, content.Role)
	kept := &genai.Content{Role: content.Role}
	for _, part := range content.Parts {
		switch call := part.FunctionCall; {
		case call != nil:
			require.NotNil(t, call.Args)
			got.calls = append(got.calls, provider.Call{ID: call.ID, Name: call.Name, Arguments: jsonOf(call.Args)})
		case part.Text == "" && len(part.ThoughtSignature) == 0:
			continue
		case part.Thought:
			got.reasoning += part.Text
		default:
			got.text += part.Text
		}
		kept.Parts = append(kept.Parts, part)
	}
	if len(kept.Parts) > 0 {
		c.history = append(c.history, kept)
	}
}
