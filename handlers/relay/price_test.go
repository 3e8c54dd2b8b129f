package relay_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

const (
	longContext = `"tiers":[{"above_input_tokens":200000,"input_usd_micros":6000000,"output_usd_micros":22500000,` +
		`"cache_read_usd_micros":600000}]`
	hourAndSearch = `"cache_write_1h_usd_micros":6000000,"search_usd_micros":10000`
	services      = `"service_percent":{"priority":200,"flex":50,"us":110}`
	media         = `"input_audio_usd_micros":32000000,"cache_read_audio_usd_micros":1000000,` +
		`"output_audio_usd_micros":64000000,"output_image_usd_micros":120000000`

	chatCounts     = `"prompt_tokens":1000,"completion_tokens":100`
	messagesCounts = `"input_tokens":1000,"output_tokens":100`
	geminiCounts   = `"promptTokenCount":1000,"candidatesTokenCount":100`
	geminiWhole    = "/v1beta/models/m:generateContent"
)

// reprice changes the price of the model m through the API.
func (r *rig) reprice(fields string) {
	id := r.Token().Get("/api/admin/prices?q=m").JSON(`items.#(pattern=="m").id`).Raw
	r.Token().JSON(http.MethodPatch, "/api/admin/prices/"+id, "{"+fields+"}").Is(http.StatusOK)
}

func searchItem(kind, rest string) string { return `{"type":"` + kind + `_call"` + rest + `}` }

var searchItems = searchItem("web_search", `,"action":{"type":"search"}`) + "," + searchItem("web_search", "") + "," +
	searchItem("web_search", `,"action":{"type":"open_page"}`) + "," + searchItem("web_search", `,"status":"failed"`) +
	"," + searchItem("file_search", "")

func TestWholeRepliesAreChargedAsProvidersDo(t *testing.T) {
	cached := func(count int) string {
		return fmt.Sprintf(`"usage":{%s,"cache_read_input_tokens":%d}`, messagesCounts, count)
	}
	const hourly = `"usage":{"input_tokens":0,"output_tokens":0,"cache_creation_input_tokens":3000,` +
		`"cache_creation":{"ephemeral_5m_input_tokens":2000,"ephemeral_1h_input_tokens":1000},` +
		`"server_tool_use":{"web_search_requests":2}}`
	const grounded = `"candidates":[{"groundingMetadata":{"webSearchQueries":["a","","b","c"]}}],` +
		`"usageMetadata":{` + geminiCounts + `}`
	for name, row := range map[string]struct {
		path, price, asks, reply string
		charge                   money.Micros
	}{
		"at the threshold":           {messagesPath, longContext, "", cached(199_000), 64_200},
		"above it by the cache":      {messagesPath, longContext, "", cached(200_000), 128_250},
		"above it with no tier":      {messagesPath, "", "", cached(200_000), 64_500},
		"an hour's cache, searches":  {messagesPath, hourAndSearch, "", hourly, 33_500},
		"those at a released price":  {messagesPath, "", "", hourly, 11_250},
		"served as priority":         {chatPath, services, `"service_tier":"priority"`, `"service_tier":"priority","usage":{` + chatCounts + `}`, 9000},
		"asked priority, got less":   {chatPath, services, `"service_tier":"priority"`, `"service_tier":"default","usage":{` + chatCounts + `}`, 4500},
		"asked fast, reply silent":   {chatPath, services, `"service_tier":"fast"`, `"usage":{` + chatCounts + `}`, 9000},
		"served as flex":             {responsesPath, services, `"service_tier":"flex"`, `"service_tier":"flex","usage":{` + messagesCounts + `}`, 2250},
		"asked flex, reply silent":   {chatPath, services, `"service_tier":"flex"`, `"usage":{` + chatCounts + `}`, 4500},
		"flex at a released price":   {chatPath, "", `"service_tier":"flex"`, `"service_tier":"flex","usage":{` + chatCounts + `}`, 4500},
		"fast in the US":             {messagesPath, services, `"speed":"fast","inference_geo":"us"`, `"usage":{` + messagesCounts + `,"speed":"fast","inference_geo":"us"}`, 9900},
		"asked fast, got standard":   {messagesPath, services, `"speed":"fast"`, `"usage":{` + messagesCounts + `,"speed":"standard"}`, 4500},
		"Anthropic's bought tier":    {messagesPath, services, "", `"usage":{` + messagesCounts + `,"service_tier":"priority"}`, 4500},
		"Gemini's priority":          {geminiWhole, services, `"serviceTier":"PRIORITY"`, `"usageMetadata":{` + geminiCounts + `,"serviceTier":"priority"}`, 9000},
		"Vertex's flex":              {geminiWhole, services, "", `"usageMetadata":{` + geminiCounts + `,"trafficType":"ON_DEMAND_FLEX"}`, 2250},
		"Vertex's plain traffic":     {geminiWhole, services, `"service_tier":"priority"`, `"usageMetadata":{` + geminiCounts + `,"trafficType":"ON_DEMAND"}`, 4500},
		"searches take no percent":   {messagesPath, services + "," + hourAndSearch, `"speed":"fast"`, `"usage":{` + messagesCounts + `,"speed":"fast","server_tool_use":{"web_search_requests":1}}`, 19_000},
		"OpenAI's searches":          {responsesPath, hourAndSearch + `,"file_search_usd_micros":2500`, "", `"output":[` + searchItems + `],"usage":{` + messagesCounts + `}`, 27_000},
		"Gemini's queries":           {geminiWhole, hourAndSearch, "", grounded, 34_500},
		"audio in Chat":              {chatPath, media, "", `"usage":{` + chatCounts + `,"prompt_tokens_details":{"audio_tokens":600},"completion_tokens_details":{"audio_tokens":80}}`, 1200 + 19_200 + 300 + 5120},
		"a fee beside the tokens":    {chatPath, `"unit":"call","unit_usd_micros":5000`, "", `"usage":{` + chatCounts + `}`, 9500},
		"a hidden call's hour cache": {messagesPath, hourAndSearch, "", `"usage":{` + messagesCounts + `,"iterations":[{"type":"compaction","input_tokens":0,"cache_creation_input_tokens":1000,"cache_creation":{"ephemeral_1h_input_tokens":1000}}]}`, 10_500},
		"each iteration has its tier": {messagesPath, longContext, "", `"usage":{"input_tokens":23000,"output_tokens":1000,` +
			`"iterations":[{"type":"compaction","input_tokens":180000,"output_tokens":3500},` +
			`{"type":"message","input_tokens":23000,"output_tokens":1000}]}`, 676_500},
		"a search that Chat does not count": {chatPath, hourAndSearch, `"web_search_options":{}`, `"usage":{` + chatCounts + `}`, 14_500},
		"OpenRouter's search":               {chatPath, hourAndSearch, `"plugins":[{"id":"web"}]`, `"usage":{` + chatCounts + `}`, 14_500},
		"another plugin":                    {chatPath, hourAndSearch, `"plugins":[{"id":"file-parser"}]`, `"usage":{` + chatCounts + `}`, 4500},
		"a speed beside a plain tier":       {chatPath, services, `"speed":"fast"`, `"service_tier":"standard","usage":{` + chatCounts + `,"speed":"fast"}`, 9000},
		"Gemini's modalities": {geminiWhole, media, "", `"usageMetadata":{` + geminiCounts + `,"cachedContentTokenCount":300,` +
			`"promptTokensDetails":[{"modality":"AUDIO","tokenCount":500},{"modality":"IMAGE","tokenCount":100}],` +
			`"cacheTokensDetails":[{"modality":"AUDIO","tokenCount":200}],` +
			`"candidatesTokensDetails":[{"modality":"IMAGE","tokenCount":90}]}`, 1200 + 9600 + 30 + 200 + 150 + 10_800},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.reprice(row.price)
			r.serve(row.path, replies(200, `{"id":"x",`+row.reply+`}`))
			r.post(row.path, withFields(row.asks)).Is(200)
			event := r.only()
			require.Equal(t, row.charge, event.Charge)
			require.Equal(t, row.charge, event.Lines().Total(), "the lines that are kept add up to it")
		})
	}
}

func withFields(fields string) string {
	if fields == "" {
		return `{"model":"m"}`
	}
	return `{"model":"m",` + fields + `}`
}

func TestStreamsAreChargedByWhatTheirEndSays(t *testing.T) {
	searched := named("response.output_item.done", `,"item":`+searchItem("web_search", ""))
	completed := func(rest string) string {
		return named("response.completed", `,"response":{`+rest+`"usage":{`+messagesCounts+`}}`)
	}
	echoes := named("response.created", `,"response":{"id":"r","service_tier":"priority"}`)
	opens := named("message_start", `,"message":{"usage":{"input_tokens":1000,"cache_creation_input_tokens":1000,`+
		`"cache_creation":{"ephemeral_1h_input_tokens":1000},"output_tokens":1}}`)
	found := named("content_block_start", `,"content_block":{"type":"web_search_tool_result","content":[]}`)
	ends := named("message_delta", `,"delta":{"stop_reason":"end_turn"},"usage":{"cache_creation_input_tokens":1000,`+
		`"output_tokens":100,"server_tool_use":{"web_search_requests":1}}`)
	for name, row := range map[string]struct {
		path, asks string
		events     []string
		charge     money.Micros
	}{
		"the opening only echoes":    {responsesPath, `"service_tier":"priority"`, []string{echoes, completed(`"service_tier":"default",`)}, 4500},
		"a search is counted once":   {responsesPath, `"n":1`, []string{searched, completed(`"output":[` + searchItem("web_search", "") + `],`)}, 14_500},
		"though the end lists none":  {responsesPath, `"n":1`, []string{searched, searched, completed(`"output":[],`)}, 24_500},
		"the hour is told at first":  {messagesPath, `"n":1`, []string{opens, found, messageText, ends, messageStop}, 4500 + 6000 + 10_000},
		"cut off, fast, in a search": {messagesPath, `"speed":"fast"`, []string{opens, messageText, found}, 2*(3000+6000+45) + 10_000},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.reprice(services + "," + hourAndSearch)
			r.serve(row.path, streams(row.events...))
			r.post(row.path, withFields(`"stream":true,`+row.asks)).Is(200)
			require.Equal(t, row.charge, r.only().Charge)
		})
	}
}

func TestAudioAndImagesOfABrokenStreamAreChargedByEstimate(t *testing.T) {
	// Two seconds of sound are 40 tokens.
	sound := strings.Repeat("A", 128_000)
	inline := func(kind string) string {
		return data(`{"candidates":[{"content":{"parts":[{"inlineData":{"mimeType":"` + kind + `","data":"` + sound + `"}}]}}]}`)
	}
	const geminiStream = "/v1beta/models/m:streamGenerateContent?alt=sse"
	for name, row := range map[string]struct {
		path, event string
		charge      money.Micros
	}{
		"Chat's audio":   {chatPath, data(`{"choices":[{"delta":{"audio":{"data":"` + sound + `"}}}]}`), 40 * 64},
		"Chat's image":   {chatPath, data(`{"choices":[{"delta":{"images":[{"image_url":{"url":"data:,"}}]}}]}`), 1600 * 120},
		"Gemini's audio": {geminiStream, inline("audio/L16"), 40 * 64},
		"Gemini's image": {geminiStream, inline("image/png"), 1600 * 120},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.reprice(media + `,"input_usd_micros":0`)
			r.serve(row.path, streams(row.event))
			r.post(row.path, streamed).Is(200)
			require.Equal(t, row.charge, r.only().Charge)
			require.True(t, r.only().Estimated)
		})
	}
}

func TestSearchesStopAStreamAtItsLimit(t *testing.T) {
	searched := named("response.output_item.done", `,"item":`+searchItem("web_search", ""))
	for name, limit := range limits {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.reprice(hourAndSearch)
			limit(r, 20*money.Cent)
			r.serve(responsesPath, streams(slices.Repeat([]string{searched}, 300)...))
			require.Contains(t, r.post(responsesPath, streamed).Body, "was stopped")
			require.InDelta(t, float64(20*money.Cent), float64(r.events()[0].Charge), float64(oneStep+money.Cent))
		})
	}
}

func TestOlderGeminisAreChargedOneSearchACall(t *testing.T) {
	r := newRig(t)
	r.reprice(hourAndSearch)
	u := r.serve(geminiWhole, replies(200, `{"candidates":[{"groundingMetadata":{"webSearchQueries":["a","b"]}}],`+
		`"usageMetadata":{`+geminiCounts+`}}`))
	r.edit(u, channel.Input{ModelMap: &map[string]string{"m": "gemini-2.5-flash"}})
	r.post(geminiWhole, plain).Is(200)
	require.Equal(t, money.Micros(14_500), r.only().Charge)
}

func TestHoldsUseTheRatesOfWhatIsAskedFor(t *testing.T) {
	r := newRig(t)
	r.reprice(services + "," + media + `,"input_usd_micros":0`)
	r.serve(chatPath, replies(200, chatReply))
	for fields, held := range map[string]money.Micros{
		`"n":1`:                         1500,
		`"service_tier":"flex"`:         1500,
		`"service_tier":"priority"`:     3000,
		`"speed":"fast"`:                3000,
		`"inference_geo":"us"`:          1650,
		`"modalities":["text","audio"]`: 6400,
	} {
		r.post(chatPath, withFields(`"max_tokens":100,`+fields)).Is(200)
		require.Equal(t, held, r.events()[0].Reserved, fields)
	}
	r.reprice(`"tiers":[{"above_input_tokens":3,"input_usd_micros":0,"output_usd_micros":30000000}]`)
	r.setBalance(2999)
	r.post(chatPath, withFields(`"max_tokens":100`)).Is(http.StatusPaymentRequired)
	r.post(chatPath, withFields(`"max_tokens":100,"service_tier":"ultrafast"`)).Is(http.StatusBadRequest)
}

func TestAServiceThatTheChannelDropsIsNotCharged(t *testing.T) {
	r := newRig(t)
	r.reprice(services)
	u := r.serve(chatPath, replies(200, `{"usage":{`+chatCounts+`}}`))
	r.edit(u, channel.Input{BodyDrop: &[]string{"service_tier"}})
	r.post(chatPath, withFields(`"service_tier":"priority"`)).Is(200)
	require.Equal(t, money.Micros(4500), r.only().Charge)
}

func TestAnEventKeepsItsLinesWhenThePriceChanges(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		r.reprice(longContext + "," + services + "," + hourAndSearch)
		r.serve(messagesPath, replies(200, `{"usage":{`+messagesCounts+`,"cache_read_input_tokens":200000,`+
			`"speed":"fast","server_tool_use":{"web_search_requests":2}}}`))
		r.post(messagesPath, withFields(`"speed":"fast"`)).Is(200)
		r.reprice(`"tiers":null,"service_percent":null,"search_usd_micros":null`)

		const long = `,"per":1000000,"above_input_tokens":200000,"services":[{"name":"priority","percent":200}]}`
		require.JSONEq(t, `[{"kind":"input","quantity":1000,"rate_usd_micros":6000000`+long+
			`,{"kind":"cache_read","quantity":200000,"rate_usd_micros":600000`+long+
			`,{"kind":"output","quantity":100,"rate_usd_micros":22500000`+long+
			`,{"kind":"search","quantity":2,"rate_usd_micros":10000,"per":1}]`,
			r.client.Get("/api/usage/events").JSON("events.0.lines").Raw)
		page := r.owner().Get(fmt.Sprint("/usage/events/", r.only().ID))
		require.Equal(t, "Cache read (input above 200,000 tokens) 200,000 × $0.60 a million × 200% (priority) $0.24",
			page.Words("[data-line=cache_read]"))
		require.Equal(t, "Web search 2 × $0.01 $0.02", page.Words("[data-line=search]"))
		require.Contains(t, page.Text("[data-total]"), "$0.2765")
	})
}

func TestFreeSearchesAreListedUntilTheyHaveAPrice(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		r.serve(messagesPath, replies(200, `{"usage":{`+messagesCounts+`,"server_tool_use":{"web_search_requests":2}}}`))
		root := r.Root()
		require.Empty(t, root.Get("/admin/models").Text("#free-searches"))
		r.post(messagesPath, plain).Is(200)
		r.post(messagesPath, plain).Is(200)
		require.Equal(t, ledger.Committed, r.events()[0].State)
		require.Contains(t, root.Get("/admin/models").Text("#free-searches"), "m: 4 searches")
		r.reprice(`"search_usd_micros":0`)
		require.Empty(t, root.Get("/admin/models").Text("#free-searches"), "a zero is root's own choice")
	})
}
