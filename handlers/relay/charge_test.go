package relay_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/channel"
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
	reasoned, mostlyRead := price.Tokens{Input: 1000, Output: 2100}, price.Tokens{Input: 10_000, CacheRead: 9000, Output: 100}
	const allCached = `{"input_tokens":0,"cache_read_input_tokens":1000,"output_tokens":10}`
	const bothSpellings = `{"input_tokens":1000,"cache_read_input_tokens":9000,"output_tokens":100,"prompt_tokens":10000,"cached_tokens":9000,"total_tokens":10100}`
	hidden := func(kind string) string {
		return `{"input_tokens":23000,"output_tokens":1000,"iterations":[{"type":"` + kind + `","input_tokens":180000,"output_tokens":3500},{"type":"message","input_tokens":23000,"output_tokens":1000}]}`
	}
	for name, row := range map[string]struct {
		path, usage string
		stream      func(usage string) []string
		tokens      price.Tokens
		cost        money.Micros
	}{
		"chat":                                {chatPath, `{"prompt_tokens":1000,"prompt_tokens_details":{"cached_tokens":600},"completion_tokens":200,"completion_tokens_details":{"reasoning_tokens":150}}`, chat, read, 4380},
		"DeepSeek":                            {chatPath, `{"prompt_tokens":1000,"prompt_cache_hit_tokens":600,"prompt_cache_miss_tokens":400,"completion_tokens":200}`, chat, read, 4380},
		"DeepSeek, repeated":                  {chatPath, `{"prompt_tokens":1000,"prompt_cache_hit_tokens":600,"prompt_tokens_details":{"cached_tokens":600},"completion_tokens":200}`, chat, read, 4380},
		"xAI":                                 {chatPath, `{"prompt_tokens":1000,"completion_tokens":100,"completion_tokens_details":{"reasoning_tokens":2000},"total_tokens":3100}`, chat, reasoned, 34_500},
		"reasoning outside the total too":     {chatPath, `{"prompt_tokens":1000,"completion_tokens":100,"total_tokens":1100,"reasoning_tokens":2000}`, chat, reasoned, 34_500},
		"messages, with a total at the end":   {messagesPath, messagesUsage, messages(messagesUsage, `{"input_tokens":299,"output_tokens":200,"total_tokens":499}`), readAndWritten, 4456},
		"messages, with late cache writes":    {messagesPath, messagesUsage, messages(`{"input_tokens":299,"cache_read_input_tokens":600}`, `{"input_tokens":0,"cache_creation_input_tokens":101,"output_tokens":200}`), readAndWritten, 4456},
		"messages, with the cache twice":      {messagesPath, `{"input_tokens":1000,"cache_read_input_tokens":9000,"prompt_tokens_details":{"cached_tokens":9000},"output_tokens":100}`, nil, mostlyRead, 7200},
		"reasoning, with no total":            {chatPath, `{"prompt_tokens":1000,"completion_tokens":100,"reasoning_tokens":2000}`, chat, reasoned, 34_500},
		"reasoning only in the total":         {chatPath, `{"prompt_tokens":1000,"completion_tokens":100,"total_tokens":3100}`, chat, reasoned, 34_500},
		"input and total":                     {chatPath, `{"prompt_tokens":1000,"total_tokens":3100}`, chat, reasoned, 34_500},
		"output and total":                    {chatPath, `{"completion_tokens":2100,"total_tokens":3100}`, chat, reasoned, 34_500},
		"reasoning inside by the total":       {chatPath, `{"prompt_tokens":40,"completion_tokens":10,"completion_tokens_details":{"reasoning_tokens":11},"total_tokens":50}`, chat, price.Tokens{Input: 40, Output: 10}, 270},
		"Moonshot":                            {chatPath, `{"prompt_tokens":10000,"completion_tokens":100,"cached_tokens":9000}`, chat, mostlyRead, 7200},
		"Mistral":                             {chatPath, `{"prompt_tokens":10000,"completion_tokens":100,"num_cached_tokens":9000}`, chat, mostlyRead, 7200},
		"a gateway's unused zeros":            {chatPath, `{"prompt_tokens":10000,"completion_tokens":100,"prompt_tokens_details":{"cached_tokens":9000},"input_tokens":0,"output_tokens":0,"input_tokens_details":null}`, chat, mostlyRead, 7200},
		"Claude's cache inside the prompt":    {chatPath, `{"prompt_tokens":1000,"completion_tokens":200,"total_tokens":1200,"cache_read_input_tokens":600,"cache_creation_input_tokens":101}`, chat, readAndWritten, 4456},
		"Claude's cache beside the prompt":    {chatPath, `{"prompt_tokens":299,"completion_tokens":200,"cache_read_input_tokens":600,"cache_creation_input_tokens":101}`, chat, readAndWritten, 4456},
		"Claude's cache by the total":         {chatPath, `{"prompt_tokens":900,"completion_tokens":200,"total_tokens":1200,"cache_read_input_tokens":100}`, chat, price.Tokens{Input: 1000, CacheRead: 100, Output: 200}, 5730},
		"Messages' names in a chat":           {chatPath, messagesUsage, chat, readAndWritten, 4456},
		"Chat's names in Responses":           {responsesPath, `{"prompt_tokens":10000,"completion_tokens":100,"cached_tokens":9000}`, ending("response.completed"), mostlyRead, 7200},
		"both spellings in Messages":          {messagesPath, bothSpellings, messages(`{"input_tokens":10000}`, bothSpellings), mostlyRead, 7200},
		"embeddings, by the total":            {"/v1/embeddings", `{"prompt_tokens":0,"total_tokens":1000}`, nil, price.Tokens{Input: 1000}, 3000},
		"compact":                             {responsesPath + "/compact", responsesUsage, nil, readAndWritten, 4456},
		"messages, with zeros at the end":     {messagesPath, `{"input_tokens":1000,"cache_read_input_tokens":50000,"output_tokens":100}`, messages(`{"input_tokens":1000,"cache_read_input_tokens":50000}`, `{"input_tokens":0,"cache_read_input_tokens":0,"output_tokens":100}`), price.Tokens{Input: 51_000, CacheRead: 50_000, Output: 100}, 19_500},
		"messages, with zeros at the start":   {messagesPath, messagesUsage, messages(`{"input_tokens":0,"output_tokens":0}`, messagesUsage), readAndWritten, 4456},
		"messages, with only the input again": {messagesPath, messagesUsage, messages(messagesUsage, `{"input_tokens":299,"output_tokens":200}`), readAndWritten, 4456},
		"messages, all cached after all":      {messagesPath, allCached, messages(`{"input_tokens":1000}`, allCached), price.Tokens{Input: 1000, CacheRead: 1000, Output: 10}, 450},
		"a compaction":                        {messagesPath, hidden("compaction"), messages(`{"input_tokens":5}`, hidden("compaction")), price.Tokens{Input: 203_000, Output: 4500}, 676_500},
		"an advisor":                          {messagesPath, hidden("advisor_message"), messages(hidden("advisor_message"), hidden("advisor_message")), price.Tokens{Input: 203_000, Output: 4500}, 676_500},
		"an explicit zero":                    {chatPath, `{"prompt_tokens":0,"completion_tokens":0}`, chat, price.Tokens{}, 0},
		"more cache than input":               {chatPath, `{"prompt_tokens":1,"prompt_tokens_details":{"cached_tokens":9},"completion_tokens":0}`, chat, price.Tokens{Input: 1, CacheRead: 1}, 1},
		"Responses, completed":                {responsesPath, responsesUsage, ending("response.completed"), readAndWritten, 4456},
		"Responses, incomplete":               {responsesPath, responsesUsage, ending("response.incomplete"), readAndWritten, 4456},
		"Responses, failed":                   {responsesPath, responsesUsage, ending("response.failed"), readAndWritten, 4456},
		"embeddings":                          {"/v1/embeddings", `{"prompt_tokens":1000,"total_tokens":1000}`, nil, price.Tokens{Input: 1000}, 3000},
		"messages":                            {messagesPath, messagesUsage, messages(`{"input_tokens":5,"output_tokens":1}`, messagesUsage), readAndWritten, 4456},
		"messages, with omission":             {messagesPath, messagesUsage, messages(messagesUsage, `{"input_tokens":null,"cache_read_input_tokens":null,"output_tokens":200}`), readAndWritten, 4456},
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
				require.Equal(t, row.cost, event.Charge)
				require.False(t, event.Estimated)
				require.Equal(t, reply.Header.Get("X-Request-Id"), event.RequestID)
			})
		}
	}
}

func TestUsageIsReadFromWhicheverChunkHasIt(t *testing.T) {
	const usage, zeros = `{"prompt_tokens":10,"completion_tokens":2}`, `{"prompt_tokens":0,"completion_tokens":0}`
	textWith := func(usage string) string {
		return data(`{"choices":[{"delta":{"content":"twelve bytes"}}],"usage":` + usage + `}`)
	}
	reported := price.Tokens{Input: 10, Output: 2}
	for name, row := range map[string]struct {
		events []string
		tokens price.Tokens
	}{
		"with the last text":   {[]string{textWith(usage)}, reported},
		"within the choice":    {[]string{chatText, data(`{"choices":[{"finish_reason":"stop","usage":` + usage + `}]}`)}, reported},
		"under x_groq":         {[]string{chatText, data(`{"choices":[{"finish_reason":"stop"}],"x_groq":{"usage":` + usage + `}}`)}, reported},
		"before zeros":         {[]string{textWith(usage), data(`{"choices":[],"usage":` + zeros + `}`)}, reported},
		"rising in each chunk": {[]string{textWith(`{"prompt_tokens":10,"completion_tokens":1}`), textWith(usage)}, reported},
		"zeros beside text":    {[]string{textWith(zeros)}, price.Tokens{Input: 7, Output: 3}},
		"only a total":         {[]string{chatText, data(`{"usage":{"total_tokens":50}}`)}, price.Tokens{Input: 47, Output: 3}},
		"one reasoning twice": {
			[]string{data(`{"choices":[{"delta":{"reasoning":"twelve bytes","reasoning_details":[{"text":"twelve bytes"}]}}]}`)},
			price.Tokens{Input: 7, Output: 3},
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.serve(chatPath, streams(append(row.events, chatDone)...))
			r.post(chatPath, streamed).Is(200)
			require.Equal(t, row.tokens, r.only().Tokens)
		})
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
	require.Equal(t, []money.Micros{32, 60, 15 * money.Dollar}, []money.Micros{events[0].Charge, events[1].Charge, events[1].Rates.Output})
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

func TestCountingTokensUsesUpNoCallsPerMinute(t *testing.T) {
	r := newRig(t)
	r.edit(r.serve(messagesPath, replies(200, `{"input_tokens":9}`)), channel.Input{RPM: new(1)})
	for range 24 {
		r.post(messagesPath+"/count_tokens", plain).Is(200)
	}
	r.post(messagesPath, plain).Is(200)
	r.post(messagesPath, plain).Is(503)
}

func TestCountingTokensWhereNoUpstreamCanIsA404AfterOneKey(t *testing.T) {
	r := newRig(t)
	u := r.serve(messagesPath, http.NotFound)
	r.edit(u, channel.Input{Keys: numberedKeys(20)})
	requireShape(t, messagesPath, r.post(messagesPath+"/count_tokens", plain).Is(404), "No upstream has")
	require.Equal(t, 1, u.calls())
}
