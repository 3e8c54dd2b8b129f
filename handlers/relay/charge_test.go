package relay_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

func TestEveryFormOfUsageIsChargedExactlyStreamedOrNot(t *testing.T) {
	chat := func(usage string) []string {
		return []string{chatText, data(`{"choices":[],"usage":` + usage + `}`), chatDone}
	}
	ending := func(name string) func(string) []string {
		return func(usage string) []string {
			return []string{responseText, named(name, `,"response":{"usage":`+usage+`}`)}
		}
	}
	const responsesUsage = `{"input_tokens":1000,"input_tokens_details":{"cached_tokens":600,"cache_write_tokens":101},"output_tokens":200,"output_tokens_details":{"reasoning_tokens":150}}`
	const messagesUsage = `{"input_tokens":299,"cache_read_input_tokens":600,"cache_creation_input_tokens":101,"output_tokens":200}`
	messages := func(first, last string) func(string) []string {
		return func(string) []string {
			return []string{named("message_start", `,"message":{"usage":`+first+`}`), messageText, named("message_delta", `,"usage":{"output_tokens":7}`), named("message_delta", `,"usage":`+last), named("message_stop", "")}
		}
	}
	// 299 × 3 + 600 × 0.3 + 101 × 3.75 + 200 × 15 = 4,455.75, and 400 × 3 + 600 × 0.3 + 200 × 15 = 4,380.
	readAndWritten, read := price.Tokens{Input: 1000, CacheRead: 600, CacheWrite: 101, Output: 200}, price.Tokens{Input: 1000, CacheRead: 600, Output: 200}
	for name, row := range map[string]struct {
		path, usage string
		stream      func(usage string) []string
		tokens      price.Tokens
		cost        money.Micros
	}{
		"chat":                    {chatPath, `{"prompt_tokens":1000,"prompt_tokens_details":{"cached_tokens":600},"completion_tokens":200,"completion_tokens_details":{"reasoning_tokens":150}}`, chat, read, 4380},
		"DeepSeek":                {chatPath, `{"prompt_tokens":1000,"prompt_cache_hit_tokens":600,"prompt_cache_miss_tokens":400,"completion_tokens":200}`, chat, read, 4380},
		"DeepSeek, repeated":      {chatPath, `{"prompt_tokens":1000,"prompt_cache_hit_tokens":600,"prompt_tokens_details":{"cached_tokens":600},"completion_tokens":200}`, chat, read, 4380},
		"an explicit zero":        {chatPath, `{"prompt_tokens":0,"completion_tokens":0}`, chat, price.Tokens{}, 0},
		"more cache than input":   {chatPath, `{"prompt_tokens":1,"prompt_tokens_details":{"cached_tokens":9},"completion_tokens":0}`, chat, price.Tokens{Input: 1, CacheRead: 1}, 1},
		"Responses, completed":    {responsesPath, responsesUsage, ending("response.completed"), readAndWritten, 4456},
		"Responses, incomplete":   {responsesPath, responsesUsage, ending("response.incomplete"), readAndWritten, 4456},
		"Responses, failed":       {responsesPath, responsesUsage, ending("response.failed"), readAndWritten, 4456},
		"embeddings":              {"/v1/embeddings", `{"prompt_tokens":1000,"total_tokens":1000}`, nil, price.Tokens{Input: 1000}, 3000},
		"messages":                {messagesPath, messagesUsage, messages(`{"input_tokens":5,"output_tokens":1}`, messagesUsage), readAndWritten, 4456},
		"messages, with omission": {messagesPath, messagesUsage, messages(messagesUsage, `{"input_tokens":null,"cache_read_input_tokens":null,"output_tokens":200}`), readAndWritten, 4456},
	} {
		answers := map[string]http.HandlerFunc{plain: replies(200, `{"usage":`+row.usage+`}`)}
		if row.stream != nil {
			answers[streamed] = streams(row.stream(row.usage)...)
		}
		for body, answer := range answers {
			t.Run(name+body, func(t *testing.T) {
				r := newRig(t)
				r.serve(row.path, answer)
				reply := r.post(row.path, body).Is(200)
				require.Equal(t, ledger.Committed, r.events()[0].State, "the charge is stored before the reply ends")
				event := r.only()
				require.Equal(t, row.tokens, event.Tokens)
				require.Equal(t, row.cost, event.Cost)
				require.False(t, event.Estimated)
				require.Equal(t, reply.Header.Get("X-Request-Id"), event.RequestID)
			})
		}
	}
}

func TestMissingUsageIsEstimatedTheSameStreamedOrNot(t *testing.T) {
	for path, answers := range map[string][]http.HandlerFunc{
		chatPath:      {replies(200, `{"choices":[{"message":{"role":"assistant","content":"twelve bytes"}}],"usage":null}`), streams(chatText, chatDone)},
		responsesPath: {replies(200, `{"output":[{"content":[{"text":"twelve bytes"}]}],"usage":{}}`), streams(responseText, named("response.completed", ""))},
		messagesPath:  {replies(200, `{"content":[{"type":"text","text":"twelve bytes"}]}`), streams(messageText, named("message_stop", ""))},
	} {
		for i, body := range []string{`{"model":"m","stream":false}`, `{"model":"m","stream":true }`} {
			r := newRig(t)
			r.serve(path, answers[i])
			r.post(path, body).Is(200)
			require.Equal(t, price.Tokens{Input: 7, Output: 3}, r.only().Tokens, "%s %s", path, body)
			require.True(t, r.only().Estimated)
		}
	}
}

func TestAHoldIsTheInputAndTheOutputLimit(t *testing.T) {
	r := newRig(t)
	r.serve(chatPath, replies(200, chatReply))
	image := `,"url":"data:image/png;base64,` + strings.Repeat("A", 1<<20) + `"`
	for fields, tokens := range map[string][2]int64{
		"":                                   {4, 4096},
		`,"max_tokens":100,"n":3`:            {9, 300},
		`,"max_completion_tokens":1e3`:       {11, 1000},
		`,"max_output_tokens":16,"n":null`:   {12, 16},
		`,"max_tokens":-1`:                   {8, 4096},
		image + `,"max_completion_tokens":1`: {1618, 1},
	} {
		r.post(chatPath, `{"model":"m"`+fields+`}`).Is(200)
		require.Equal(t, money.Micros(3*tokens[0]+15*tokens[1]), r.events()[0].Reserved, "%.40s", fields)
	}
	r.post(chatPath, `{"model":"m","max_tokens":1e30,"n":1e30}`).Is(200)
	require.Equal(t, money.Micros(3*10+15*ledger.SmallHoldOutput), r.events()[0].Reserved)
}

func TestAnEventKeepsThePricesItWasChargedAt(t *testing.T) {
	r := newRig(t)
	r.serve(chatPath, replies(200, chatReply))
	r.post(chatPath, plain).Is(200)
	_, err := r.Prices.Update(t.Context(), 1, price.Input{Output: new(money.Dollar)})
	require.NoError(t, err)
	r.post(chatPath, plain).Is(200)
	events := r.events()
	require.Equal(t, []money.Micros{32, 60, 15 * money.Dollar}, []money.Micros{events[0].Cost, events[1].Cost, events[1].Rates.Output})
}

func TestCountingTokensIsFree(t *testing.T) {
	r := newRig(t)
	r.Fund(t, r.key.UserID, -funds)
	lacking := r.serve(messagesPath, replies(501, ""))
	r.serve(messagesPath, replies(200, `{"input_tokens":9}`))
	require.JSONEq(t, `{"input_tokens":9}`, r.post(messagesPath+"/count_tokens", plain).Is(200).Body)
	require.Empty(t, r.events())
	require.Empty(t, r.health(lacking).Cooling)
}
