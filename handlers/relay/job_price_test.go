package relay_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/wav"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

func TestACallThatCannotBePricedReachesNoUpstream(t *testing.T) {
	feeAndTokens := withUnit(byTokens, price.PerCall, 10)
	for name, row := range map[string]struct {
		rates        price.Rates
		call         job
		field, words string
	}{
		"text by the second": {
			bySecond, hearing(field("response_format", "text")), "response_format", "Ask for json",
		},
		"subtitles by the token": {
			byTokens, hearing(field("response_format", "vtt")), "response_format", "Ask for json",
		},
		"plain audio by the token": {byTokens, speaking(""), "stream_format", `Set this to "sse"`},
		"a fee without its tokens": {feeAndTokens, speaking(""), "stream_format", `Set this to "sse"`},
		"speech by the second":     {bySecond, speaking(""), "model", "priced by the second, which a call to Speech"},
		"an image by the second":   {bySecond, drawing(""), "model", "priced by the second"},
		"a rerank by the image":    {byImage, ranking(1), "model", "priced by the image"},
		"a chat by the image": {
			byImage, jsonJob(chatPath, `"messages":[]`), "model", "a call to Chat Completions",
		},
		"embeddings by character": {byCharacter, jsonJob("/v1/embeddings", `"input":"a"`), "model", "the character"},
		"a better image":          {byImage, drawing(`,"quality":"hd"`), "quality", `"hd" costs more`},
		"a larger image":          {byImage, drawing(`,"size":"1792x1024"`), "size", "costs more"},
		"a larger edit":           {byImage, editing(field("Size", "1536x1024")), "size", "costs more"},
		"a size behind a plain one": {
			byImage, editing(field("size", "512x512"), field("size[]", "4096x4096")), "size", "costs more",
		},
		"a drawing model":        {byTokens, drawing(`,"svg":{"model":"dear"}`), "svg", "costs more"},
		"the same in a form":     {byTokens, editing(field("svg[model]", "dear")), "svg", "costs more"},
		"a service in a form":    {bySecond, hearing(field("service_tier", "priority")), "service_tier", "costs more"},
		"a fallback in a form":   {bySecond, hearing(field("fallbacks[]", "m")), "fallbacks", "does not cover it"},
		"a fallback of an image": {byImage, drawing(`,"models":["m"]`), "models", "does not cover it"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.priceJobs(row.rates)
			u := r.serveJobs(ok(oneImage))
			refused := r.do(row.call).Is(400)
			require.Equal(t, row.field, refused.JSON("error.param").Str)
			require.Contains(t, refused.JSON("error.message").Str, row.words)
			require.Zero(t, u.calls())
			require.Empty(t, r.events())
			r.requireRefusedAsUnpriced(1)
		})
	}
}

func TestADearerImagePassesWhereTheChannelDecidesOrTokensArePaid(t *testing.T) {
	r := newRig(t)
	r.priceJobs(byImage)
	u := r.serveJobs(ok(oneImage))
	r.do(drawing(`,"size":"512x512","quality":"standard"`)).Is(200)

	r.edit(u, channel.Input{BodySet: &channel.BodyValues{"quality": []byte(`"low"`)}, BodyDrop: &[]string{"size"}})
	r.do(editing(field("Quality", "high"), field("size[0]", "4096x4096"))).Is(200)
	require.Equal(t, map[string][]string{"model": {"j"}, "quality": {"low"}}, formSentTo(t, u).Value)

	r = newRig(t)
	r.priceJobs(withUnit(byTokens, price.PerImage, 40_000))
	r.serveJobs(inTurn(ok(`{"data":[{"url":"u"}],"usage":{"output_tokens":9000}}`), ok(oneImage)))
	r.do(drawing(`,"quality":"high"`)).Is(200)
	require.Contains(t, r.do(drawing(`,"quality":"high"`)).Is(400).Body, "reports no usage")
	r.do(drawing("")).Is(200)
	require.Equal(t, funds-9000*30-40_000, r.balance())
}

func TestAReplyThatCannotBePricedIsWithheldAndNotBoughtAgain(t *testing.T) {
	for name, row := range map[string]struct {
		rates  price.Rates
		call   job
		answer http.HandlerFunc
	}{
		"an image without tokens": {byTokens, drawing(""), ok(`{"data":[{"url":"RESULT"}]}`)},
		"zeros for tokens": {
			byTokens, editing(), ok(`{"data":[{"url":"RESULT"}],"usage":{"input_tokens":0}}`),
		},
		"a transcript without seconds": {bySecond, hearing(), ok(`{"text":"RESULT","usage":{"input_tokens":5}}`)},
		"audio in place of events": {
			byTokens, speaking(`,"stream_format":"sse"`), answers("audio/mpeg", mp3+"RESULT"),
		},
		"a streamed image": {
			byTokens, drawing(`,"stream":true`), streams(named("image_generation.completed", `,"b64_json":"RESULT"`)),
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			priced := r.priceJobs(row.rates)
			first := r.serveJobs(row.answer)
			second := r.serveJobs(row.answer)
			refused := r.do(row.call).Is(400)
			require.NotContains(t, refused.Body, "RESULT")
			require.Zero(t, second.calls(), "another upstream was paid")
			event := r.only()
			require.Equal(t, ledger.Void, event.State)
			require.Contains(t, event.Attempts[0].Problem, "counted nothing that the price charges by")

			for range 3 {
				require.Equal(t, refused.Body, r.do(row.call).Is(400).Body)
			}
			require.Equal(t, 2, first.calls()+second.calls(), "each channel is tried once")
			r.requireRefusedAsUnpriced(4)

			_, err := r.Prices.Update(t.Context(), priced.ID, price.InputOf(byCall))
			require.NoError(t, err)
			require.Contains(t, r.do(row.call).Is(200).Body, "RESULT")
		})
	}
}

func TestSelfModePassesJobsWithoutAPrice(t *testing.T) {
	r := newRig(t, func(config *models.Config) { config.Baseline.SelfMode = true })
	r.serveJobs(inTurn(ok(oneImage), answers("audio/mpeg", mp3), answers("text/plain", "Hello")))
	r.do(drawing(`,"quality":"hd"`)).Is(200)
	r.do(speaking("")).Is(200)
	r.do(hearing(field("response_format", "text"))).Is(200)
	require.Len(t, r.events(), 3)
	for _, event := range r.events() {
		require.True(t, event.Unpriced)
		require.Equal(t, ledger.Committed, event.State)
	}
}

func TestAJobHoldsWhatItsRequestAllows(t *testing.T) {
	recording := func(content string) job {
		return formJob(transcriptionsPath, field("model", "j"), "name=file; filename=a.wav\r\n\r\n"+content)
	}
	for name, row := range map[string]struct {
		rates price.Rates
		call  job
		held  money.Micros
	}{
		"each image":        {byImage, editing(field("n", "3")), 120_000},
		"an image's tokens": {byTokens, editing(field("prompt", "a hat")), 2*2 + 1600*4 + 8000*30},
		"characters":        {byCharacter, speaking(""), 9 * 15},
		"a WAV's length":    {bySecond, recording(string(wav.Silence(4))), 500},
		"32 kbit/s":         {bySecond, recording(string(make([]byte, 40_000))), 1000},
		"search units":      {byCall, ranking(201), 6000},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.priceJobs(row.rates)
			u := r.serveJobs(replies(http.StatusInternalServerError, ""))
			r.setBalance(row.held - 1)
			r.do(row.call).Is(402)
			require.Zero(t, u.calls())
			r.setBalance(row.held)
			r.do(row.call).Is(502)
			require.Equal(t, row.held, r.events()[0].Reserved)
		})
	}
}
