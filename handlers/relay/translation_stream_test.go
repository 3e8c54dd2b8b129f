package relay_test

import (
	"bufio"
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

var streamedGreeting = with(greeting, `"stream":true`)

func TestATranslatedStreamPassesAsItComes(t *testing.T) {
	r := newRig(t)
	released := make(chan struct{})
	r.serve(chatPath, stalls(released, chatText))
	ctx, hangUp := context.WithCancel(t.Context())
	defer hangUp()
	response, err := r.open(ctx, r.Listen(), messagesPath, streamedGreeting)
	require.NoError(t, err)
	defer response.Body.Close()
	lines := bufio.NewScanner(response.Body)
	for !strings.Contains(lines.Text(), "twelve bytes") {
		require.True(t, lines.Scan())
	}
	hangUp()
	<-released
	event := r.only()
	assert.Equal(t, ledger.Abandoned, event.Ending)
	assert.EqualValues(t, 3, event.Output)
	assert.Equal(t, "chat", event.Translation.To)
}

func TestATranslatedStreamFailsOverUntilItHasOutput(t *testing.T) {
	r := newRig(t)
	opening := named("content_block_start", `,"content_block":{"type":"tool_use","id":"a","name":"lost"}`)
	r.serve(messagesPath, streams(messageStart, opening, named("error", `,"error":{"type":"overloaded_error"}`)))
	r.serve(messagesPath, streams(messageStart, messageText, messageEnd, messageStop))
	body := r.post(chatPath, streamedGreeting).Is(200).Body
	assert.NotContains(t, body, "lost")
	assert.NotContains(t, body, "usage", "the caller did not ask for it")
	assert.True(t, strings.HasSuffix(body, chatDone), body)
	assert.Len(t, r.only().Attempts, 2)
}

func TestATranslatedReplyTakesTheFormThatTheCallerAskedFor(t *testing.T) {
	r := newRig(t)
	r.serve(messagesPath, inTurn(replies(200, messagesHello), streams(messageStart, messageText, messageEnd, messageStop)))
	assert.Contains(t, r.post(chatPath, streamedGreeting).Is(200).Body, `"delta":{"content":"Hello"}`)
	whole := r.post(chatPath, greeting).Is(200)
	assert.Equal(t, `["twelve bytes",103]`, whole.JSON("[choices.0.message.content,usage.total_tokens]").Raw)
}

func TestATranslatedStreamThatFailsEndsInTheCallersError(t *testing.T) {
	r := newRig(t)
	failure := named("error", `,"error":{"type":"overloaded_error","message":"Overloaded for `+upstreamKey+`"}`)
	r.serve(messagesPath, streams(messageStart, messageText, failure))
	body := r.post(responsesPath, with(responsesAsk, `"stream":true`)).Is(200).Body
	assert.Regexp(t, `"response.failed","sequence_number":6,.*"message":"Overloaded for \[key\]"`, body)
	assert.NotContains(t, body, "response.completed")
	assert.Equal(t, ledger.Broken, r.only().Ending)
}

func TestATranslatedStreamIsStoppedWhenTheMoneyEnds(t *testing.T) {
	r := newRig(t)
	long := data(`{"choices":[{"delta":{"content":"` + strings.Repeat("word ", 1200) + `"}}]}`)
	r.serve(chatPath, streams(long, long, long, long, long, long, long, long, chatDone))
	r.setBalance(7 * money.Cent)
	body := r.post(messagesPath, streamedGreeting).Is(200).Body
	assert.Contains(t, body, "event: error")
	assert.NotContains(t, body, "message_stop")
	assert.Equal(t, ledger.Stopped, r.events()[0].Ending)
}

func TestAPromptThatIsTooLongIsToldInTheCallersWords(t *testing.T) {
	r := newRig(t)
	const message = "The input token count (1200000) exceeds the maximum number of tokens allowed (1048576)."
	u := r.serve(chatPath, replies(400, `{"error":{"code":400,"message":"`+message+`","status":"INVALID_ARGUMENT"}}`))
	r.edit(u, channel.Input{Kind: new(channel.Gemini)})
	assert.Equal(t, "prompt is too long: "+message, r.post(messagesPath, greeting).Is(400).JSON("error.message").Str)
	refusal := r.post(responsesPath, responsesAsk).Is(400)
	assert.Equal(t, "context_length_exceeded", refusal.JSON("error.code").Str)
	assert.Equal(t, message, refusal.JSON("error.message").Str)
	assert.Equal(t, funds, r.balance())
}

func TestAnEndThatHasNoEqualIsAnError(t *testing.T) {
	r := newRig(t)
	reply := `{"candidates":[{"content":{"parts":[{"inlineData":{}}]},"finishReason":"MALFORMED_FUNCTION_CALL"}],` +
		`"usageMetadata":{"promptTokenCount":10,"candidatesTokenCount":2}}`
	r.edit(r.serve(chatPath, replies(200, reply)), channel.Input{Kind: new(channel.Gemini)})
	requireShape(t, chatPath, r.post(chatPath, greeting).Is(502), "MALFORMED_FUNCTION_CALL")
	event := r.only()
	assert.Equal(t, ledger.Broken, event.Ending)
	assert.EqualValues(t, 60, event.Charge)
	assert.Equal(t, []string{"reply.inlineData"}, event.Translation.LeftOut)
}

func TestUsageAfterGeminisLastCandidateIsCharged(t *testing.T) {
	usage := data(`{"usageMetadata":{"promptTokenCount":100,"candidatesTokenCount":4,"thoughtsTokenCount":900}}`)
	for path, request := range map[string]string{
		chatPath: with(streamedGreeting, `"stream_options":{"include_usage":true}`),
		"/v1beta/models/m:streamGenerateContent?alt=sse": `{"contents":[]}`,
	} {
		r := newRig(t)
		u := r.serve(chatPath, streams(data(`{"candidates":[{"content":{"parts":[{"text":"Hi"}]},"finishReason":"STOP"}]}`), usage))
		r.edit(u, channel.Input{Kind: new(channel.Gemini)})
		assert.Contains(t, r.post(path, request).Is(200).Body, ":900")
		assert.EqualValues(t, 100*3+904*15, r.only().Charge)
	}
}
