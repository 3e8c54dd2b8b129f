package translate_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/field"
	"github.com/stile-console/stile/internal/fault"
)

var refused = []struct {
	pair
	field string
}{
	{pair{chatAPI, messagesAPI, `"n":2`}, "n"},
	{pair{chatAPI, messagesAPI, `"logprobs":true`}, "logprobs"},
	{pair{chatAPI, messagesAPI, `"modalities":["text","audio"]`}, "modalities[1]"},
	{pair{chatAPI, messagesAPI, `"temperature":"warm"`}, "temperature"},
	{pair{chatAPI, messagesAPI, `"reasoning_effort":"some"`}, "reasoning_effort"},
	{pair{chatAPI, responsesAPI, `"stop":"x"`}, "stop"},
	{pair{chatAPI, messagesAPI, `"stop":["\n"]`}, "stop"},
	{
		pair{responsesAPI, chatAPI, `"tools":[{"type":"namespace","name":"` + strings.Repeat("n", 257) + `"}]`},
		"tools[0].name",
	},
	{
		pair{chatAPI, messagesAPI, `"messages":[{"role":"assistant","content":"Hi"},{"role":"user","content":""}]`},
		"messages",
	},
	{pair{messagesAPI, chatAPI, `"stop_sequences":["a","b","c","d","e"]`}, "stop_sequences"},
	{
		pair{chatAPI, geminiAPI, `"tool_choice":{"type":"function","function":{"name":"other"}},` + oneTool},
		"tool_choice",
	},
	{
		pair{messagesAPI, chatAPI, `"tools":[{"type":"web_search_20250305"}],"tool_choice":{"type":"any"}`},
		"tool_choice",
	},
	{pair{messagesAPI, chatAPI, `"tools":[{"type":"bash_20250124","name":"bash"}]`}, "tools[0].type"},
	{pair{responsesAPI, chatAPI, `"tools":[{"type":"local_shell"}]`}, "tools[0].type"},
	{pair{responsesAPI, chatAPI, `"previous_response_id":"resp_1"`}, "previous_response_id"},
	{pair{responsesAPI, chatAPI, `"input":[{"type":"item_reference","id":"msg_1"}]`}, "input[0]"},
	{
		pair{responsesAPI, chatAPI, `"input":[{"role":"user","content":[{"type":"input_file","file_id":"f"}]}]`},
		"input[0].content[0].file_id",
	},
	{
		pair{responsesAPI, chatAPI, `"input":[{"role":"user","content":[{"type":"input_file","file_url":"https://example.com/a"}]}]`},
		"input[0].content[0].file_url",
	},
	{
		pair{geminiAPI, messagesAPI, `"contents":[{"parts":[{"inlineData":{"mimeType":"video/mp4","data":"AAAA"}}]}]`},
		"contents[0].parts[0].inlineData.data",
	},
	{
		pair{geminiAPI, chatAPI, `"contents":[{"parts":[{"fileData":{"fileUri":"gs://bucket/a.png"}}]}]`},
		"contents[0].parts[0].fileData.fileUri",
	},
	{pair{geminiAPI, chatAPI, `"generation_config":{"candidate_count":"2"}`}, "generation_config.candidate_count"},
	{
		pair{messagesAPI, chatAPI, `"messages":[{"role":"user","content":[` + oneResult + `]}]`},
		"messages[0].content[0].tool_use_id",
	},
	{
		pair{messagesAPI, chatAPI, `"messages":[` + oneCall + `,{"role":"user","content":"Go on."}]`},
		"messages[0].content[0]",
	},
	{
		pair{messagesAPI, chatAPI, `"messages":[{"role":"user","content":"Hi"},{"role":"assistant","content":"{"}]`},
		"messages",
	},
	{pair{chatAPI, messagesAPI.with("claude-opus-5"), `"messages":[{"role":"assistant","content":"{"}]`}, "messages"},
	{pair{chatAPI, messagesAPI, `"messages":[{"role":"user","content":" "}]`}, "messages"},
}

func TestWhatHasNoEqualIsRefusedByName(t *testing.T) {
	for _, row := range refused {
		t.Run(row.name(), func(t *testing.T) {
			_, err := row.from.translate(row.request(), row.to)
			require.True(t, fault.Is(err, fault.CodeInvalid), err)
			assert.Equal(t, row.field, fault.From(err).Field)
		})
	}
}

func TestRequestsPastTheLimitsAreRefused(t *testing.T) {
	_, err := chatAPI.decode(`{"model":"m","stop":[` + strings.Repeat(`"",`, field.MaxTokens) + `""]}`)
	assert.ErrorContains(t, err, "at most 500000 names")
	nested := strings.Repeat(`[{"type":"tool_result","tool_use_id":"a","content":`, 9) + `""` + strings.Repeat(`}]`, 9)
	_, err = messagesAPI.decode(`{"model":"m","messages":[{"role":"user","content":` + nested + `}]}`)
	assert.ErrorContains(t, err, "nested too deeply")
}

func TestRefusalOutlivesTheBody(t *testing.T) {
	for _, fields := range []string{`"system_instruction":5`, `"generationConfig":{"thinkingConfig":{"thinkingLevel":"SOME"}}`} {
		body := []byte(pair{from: geminiAPI, fields: fields}.request())
		request, err := geminiAPI.ReadRequest(dialect.Incoming{Path: geminiAPI.path, Body: body})
		require.NoError(t, err)
		_, err = request.Decode()
		told := fault.From(err).WithField()
		clear(body)
		assert.Equal(t, told, fault.From(err).WithField())
	}
}
