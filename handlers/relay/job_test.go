package relay_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/usage"
)

const (
	imagesPath         = "/v1/images/generations"
	editsPath          = "/v1/images/edits"
	speechPath         = "/v1/audio/speech"
	transcriptionsPath = "/v1/audio/transcriptions"
	moderationsPath    = "/v1/moderations"
	rerankPath         = "/v1/rerank"

	formType  = "multipart/form-data; boundary=B"
	oneImage  = `{"data":[{"url":"u"}]}`
	mp3       = "ID3\x04\x00\x00sound"
	filePart  = "name=\"file\"; filename=\"a.mp3\"\r\n\r\nsound"
	imagePart = "name=\"image\"; filename=\"a.png\"\r\n\r\npixels"
)

// The prices of the model "j". Per token, byTokens costs 2 micro-dollars in, 4 for an image or audio in,
// 10 out, and 30 for an image or audio out.
var (
	byTokens = price.Rates{
		Input: 2 * money.Dollar, InputAudio: new(4 * money.Dollar), InputImage: new(4 * money.Dollar),
		Output: 10 * money.Dollar, OutputAudio: new(30 * money.Dollar), OutputImage: new(30 * money.Dollar),
	}
	byImage     = withUnit(price.Rates{}, price.PerImage, 40_000)
	bySecond    = withUnit(price.Rates{}, price.PerSecond, 100)
	byCharacter = withUnit(price.Rates{}, price.PerCharacters, 15*money.Dollar)
	byCall      = withUnit(price.Rates{}, price.PerCall, 2000)
)

func withUnit(rates price.Rates, unit price.Unit, rate money.Micros) price.Rates {
	rates.Unit = unit
	rates.UnitRate = &rate
	return rates
}

// job is a request to the model "j".
type job struct{ path, contentType, body string }

func jsonJob(path, fields string) job {
	return job{path, "application/json", `{"model":"j",` + fields + `}`}
}

func drawing(fields string) job { return jsonJob(imagesPath, `"prompt":"an otter"`+fields) }

func speaking(fields string) job {
	return jsonJob(speechPath, `"input":"Hello, 水獭","voice":"alloy"`+fields)
}

func ranking(documents int) job {
	return jsonJob(rerankPath, `"query":"otter","documents":["a"`+strings.Repeat(`,"a"`, documents-1)+`]`)
}

func hearing(parts ...string) job {
	return formJob(transcriptionsPath, append([]string{field("model", "j"), filePart}, parts...)...)
}

func editing(parts ...string) job {
	return formJob(editsPath, append([]string{field("model", "j"), imagePart}, parts...)...)
}

// formJob writes a form by hand. Each part begins within its Content-Disposition.
func formJob(path string, parts ...string) job {
	var body strings.Builder
	for _, part := range parts {
		body.WriteString("--B\r\nContent-Disposition: form-data; " + part + "\r\n")
	}
	return job{path, formType, body.String() + "--B--\r\n"}
}

func field(name, value string) string { return `name="` + name + "\"\r\n\r\n" + value }

func (r *rig) do(call job) *handlertest.Reply {
	return r.client.Do(http.MethodPost, call.path, call.contentType, strings.NewReader(call.body))
}

func (r *rig) priceJobs(rates price.Rates) price.Price {
	input := price.InputOf(rates)
	input.Pattern = new("j")
	created, err := r.Prices.Create(r.t.Context(), input)
	require.NoError(r.t, err)
	return created
}

// serveJobs adds a channel for the models "j" and "m".
func (r *rig) serveJobs(answer http.HandlerFunc) *upstream {
	u := r.serve(imagesPath, answer)
	r.edit(u, channel.Input{Models: &[]string{"j", "m"}})
	return u
}

func answers(contentType, body string) http.HandlerFunc {
	return replies(http.StatusOK, body, "Content-Type", contentType)
}

func ok(body string) http.HandlerFunc { return replies(http.StatusOK, body) }

func (r *rig) requireRefusedAsUnpriced(calls int64) {
	require.NoError(r.t, r.Refusals.Flush(r.t.Context()))
	counted, err := db.All[usage.Refusal](r.DB.Read(r.t.Context()))
	require.NoError(r.t, err)
	require.Len(r.t, counted, 1)
	require.Equal(r.t, ledger.ReasonUnpriced, counted[0].Reason)
	require.EqualValues(r.t, calls, counted[0].Calls)
}

func TestJobsAreChargedByWhatTheirRepliesCount(t *testing.T) {
	const (
		imageUsage = `"usage":{"input_tokens":30,"output_tokens":100,"input_tokens_details":{"image_tokens":20}}`
		withUsage  = `{"data":[{"b64_json":"aa"}],` + imageUsage + `}`
		asTokens   = 10*2 + 20*4 + 100*30
		speechDone = `{"type":"speech.audio.done","usage":{"input_tokens":5,"output_tokens":50}}`
	)
	speechEvents := streams(data(`{"type":"speech.audio.delta","audio":"aa"}`), data(speechDone))
	imageEvents := streams(preview, named("image_generation.completed", `,"b64_json":"aa",`+imageUsage))
	finished := named("image_generation.partial_succeeded", `,"url":"u"`)
	both := withUnit(byTokens, price.PerImage, 40_000)
	for name, row := range map[string]struct {
		rates     price.Rates
		call      job
		answer    http.HandlerFunc
		cost      money.Micros
		tokens    int64
		estimated bool
	}{
		"the images that came, not those asked for": {
			byImage, drawing(`,"n":4`), ok(`{"data":[{"url":"u"},{"error":{"code":"x"}},{"b64_json":"aa"}]}`),
			80_000, 0, false,
		},
		"image tokens":                {byTokens, editing(), ok(withUsage), asTokens, 130, false},
		"tokens before the image":     {both, drawing(""), ok(withUsage), asTokens, 130, false},
		"the image for want of those": {both, drawing(""), ok(oneImage), 40_000, 0, false},
		"a streamed image's tokens":   {byTokens, drawing(`,"stream":true`), imageEvents, asTokens, 130, false},
		"a streamed image":            {byImage, drawing(`,"stream":true`), imageEvents, 40_000, 130, false},
		"each finished image of a stream": {
			byImage, drawing(`,"stream":true`), streams(finished, finished, named("image_generation.completed", "")),
			80_000, 0, false,
		},
		"a flat fee for images":  {byCall, drawing(`,"n":2,"quality":"hd"`), ok(oneImage), 2000, 0, false},
		"characters, not bytes":  {byCharacter, speaking(""), answers("audio/mpeg", mp3), 9 * 15, 0, false},
		"characters of a stream": {byCharacter, speaking(`,"stream_format":"sse"`), speechEvents, 9 * 15, 55, false},
		"tokens of speech":       {byTokens, speaking(`,"stream_format":"sse"`), speechEvents, 5*2 + 50*30, 55, false},
		"audio in place of events": {
			byCharacter, speaking(`,"stream_format":"sse"`), answers("audio/mpeg", mp3), 9 * 15, 0, false,
		},
		"seconds billed, before the duration": {
			bySecond, hearing(), ok(`{"text":"","duration":3,"usage":{"type":"duration","seconds":10}}`),
			1000, 0, false,
		},
		"a duration, rounded up": {bySecond, hearing(), ok(`{"text":"a","duration":"8.2"}`), 900, 0, false},
		"at least a second":      {bySecond, hearing(), ok(`{"text":"","usage":{"seconds":0}}`), 100, 0, false},
		"input that is all audio": {
			byTokens, hearing(), ok(`{"text":"a","usage":{"input_tokens":20,"output_tokens":3}}`),
			20*4 + 3*10, 23, false,
		},
		"subtitles by the call": {
			byCall, hearing(field("response_format", "srt")), answers("text/plain", "1"), 2000, 0, false,
		},
		"search units": {
			byCall, ranking(1), ok(`{"results":[],"meta":{"billed_units":{"search_units":3}}}`), 6000, 0, false,
		},
		"a rerank's total": {
			byTokens, ranking(1), ok(`{"results":[],"usage":{"total_tokens":70}}`), 140, 70, false,
		},
		"a rerank's meta": {
			byTokens, ranking(1), ok(`{"results":[],"meta":{"tokens":{"input_tokens":70}}}`), 140, 70, false,
		},
		// The body has 55 bytes, and the query is read twice more.
		"a rerank by its length": {byTokens, ranking(3), ok(`{"results":[]}`), (14 + 2*2) * 2, 18, true},
		"a free moderation": {
			price.Rates{}, jsonJob(moderationsPath, `"input":"a"`), ok(`{"results":[]}`), 0, 0, false,
		},
		"a moderation by length": {
			byTokens, jsonJob(moderationsPath, `"input":"a"`), ok(`{"results":[]}`), 7 * 2, 7, true,
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.priceJobs(row.rates)
			r.serveJobs(row.answer)
			require.NotContains(t, r.do(row.call).Is(200).Body, `"message"`)
			event := r.only()
			require.Equal(t, ledger.Answered, event.Ending)
			require.Equal(t, row.cost, event.Charge)
			require.Equal(t, row.tokens, event.Input+event.Output)
			require.Equal(t, row.estimated, event.Estimated)
			r.RequireSoundBooks(t)
		})
	}
}
