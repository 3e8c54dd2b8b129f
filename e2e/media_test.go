package e2e

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/openai/openai-go/v3"
	"github.com/openai/openai-go/v3/option"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/e2e/provider"
)

// mediaPrices are in micro-dollars: for a million tokens, or for a unit.
var mediaPrices = []string{
	`"pattern":"dall-e-*","input_usd_micros":0,"output_usd_micros":0,"unit":"image","unit_usd_micros":40000`,
	`"pattern":"gpt-image-2","input_usd_micros":5000000,"output_usd_micros":10000000,
		"input_image_usd_micros":8000000,"output_image_usd_micros":30000000`,
	`"pattern":"tts-1","input_usd_micros":0,"output_usd_micros":0,
		"unit":"million_characters","unit_usd_micros":15000000`,
	`"pattern":"gpt-4o-mini-tts","input_usd_micros":1000000,"output_usd_micros":0,"output_audio_usd_micros":12000000`,
	`"pattern":"whisper-1","input_usd_micros":0,"output_usd_micros":0,"unit":"second","unit_usd_micros":100`,
	`"pattern":"subtitles","input_usd_micros":0,"output_usd_micros":0,"unit":"call","unit_usd_micros":5000`,
	`"pattern":"gpt-4o-transcribe*","input_usd_micros":2000000,"output_usd_micros":10000000,
		"input_audio_usd_micros":6000000`,
	`"pattern":"omni-*","input_usd_micros":0,"output_usd_micros":0`,
	`"pattern":"rerank-v3.5","input_usd_micros":0,"output_usd_micros":0,"unit":"call","unit_usd_micros":2000`,
	`"pattern":"jina-*","input_usd_micros":1000000,"output_usd_micros":0`,
}

// mediaSite has a channel that always fails before the one to the strict fake, so each first call fails over.
type mediaSite struct {
	*harness.Server
	openai.Client
	caller    harness.Caller
	channelID int64
}

func TestTheOpenAISDKAtTheMediaRoutes(t *testing.T) {
	site := mediaSite{Server: harness.Start(t)}
	down := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) })
	for i, handler := range []http.Handler{down, provider.Media{}} {
		upstream := httptest.NewServer(handler)
		t.Cleanup(upstream.Close)
		site.channelID = site.Create("/channels", provider.Channel{
			Name: upstream.URL, Kind: "openai", BaseURL: upstream.URL, Keys: []string{provider.Key}, Priority: -i,
			Models: append(provider.MediaModels(), "subtitles"), ModelMap: map[string]string{"subtitles": "whisper-1"},
		})
	}
	for _, price := range mediaPrices {
		site.Create("/prices", "{"+price+"}")
	}
	site.caller = site.AddCaller(10_000_000)
	site.Client = openai.NewClient(
		option.WithBaseURL(site.URL+"/v1"), option.WithAPIKey(site.caller.Key), option.WithMaxRetries(0))

	t.Run("images", site.makesImages)
	t.Run("speech", site.speaks)
	t.Run("transcriptions", site.transcribes)
	t.Run("moderations and rerank", site.moderatesAndReranks)
	t.Run("the channel's test", site.passesItsTest)
	site.Run("check")
}

func (s mediaSite) charged(t *testing.T, want int64) {
	t.Helper()
	require.Equal(t, want, lastCost(s.Server, s.caller))
}

func requireRefusal(t *testing.T, err error, words string) {
	t.Helper()
	var refusal *openai.Error
	require.ErrorAs(t, err, &refusal)
	require.Contains(t, refusal.Message, words)
}

func upload(name, contentType string) io.Reader {
	return openai.File(strings.NewReader("bytes\r\n--\r\nof a file"), name, contentType)
}

func (s mediaSite) makesImages(t *testing.T) {
	ctx := t.Context()
	generate := openai.ImageGenerateParams{Model: "dall-e-2", Prompt: "An otter", N: openai.Int(3)}
	drawn, err := s.Images.Generate(ctx, generate)
	require.NoError(t, err)
	require.Len(t, drawn.Data, 3)
	s.charged(t, 3*40_000)

	_, err = s.Images.Generate(ctx, openai.ImageGenerateParams{Model: "dall-e-3", Prompt: "An otter", Quality: "hd"})
	requireRefusal(t, err, "costs more than the price")

	generate = openai.ImageGenerateParams{Model: "gpt-image-2", Prompt: "An otter", Quality: "high"}
	generate.Background = "transparent"
	generate.PartialImages = openai.Int(2)
	var kinds []string
	events := s.Images.GenerateStreaming(ctx, generate)
	for events.Next() {
		kinds = append(kinds, strings.TrimPrefix(events.Current().Type, "image_generation."))
	}
	require.NoError(t, events.Err())
	require.Equal(t, []string{"partial_image", "partial_image", "completed"}, kinds)
	s.charged(t, 10*5+1000*30)

	edit := openai.ImageEditParams{Model: "gpt-image-2", Prompt: "Add a hat", N: openai.Int(2)}
	edit.Image.OfFileArray = []io.Reader{upload("水獭.png", "image/png"), upload(`a "hat".png`, "image/png")}
	drawn, err = s.Images.Edit(ctx, edit)
	require.NoError(t, err)
	require.Equal(t, provider.Picture, drawn.Data[1].B64JSON)
	s.charged(t, 10*5+400*8+2000*30)

	edit = openai.ImageEditParams{Model: "gpt-image-2", Prompt: "Add a hat"}
	edit.Image.OfFile = upload("otter.png", "image/png")
	edited := s.Images.EditStreaming(ctx, edit)
	require.True(t, edited.Next(), edited.Err())
	require.Equal(t, "image_edit.completed", edited.Current().Type)
	s.charged(t, 10*5+200*8+1000*30)

	asJSON := `{"model":"dall-e-2","prompt":"Add a hat","images":[{"image_url":"data:image/png;base64,aW1hZ2U="}]}`
	require.NoError(t, s.Post(ctx, "images/edits", []byte(asJSON), &drawn))
	s.charged(t, 40_000)
}

func (s mediaSite) speaks(t *testing.T) {
	speak := openai.AudioSpeechNewParams{Model: "tts-1", Input: "Hello, 水獭", Speed: openai.Float(1.5)}
	speak.Voice.OfString = openai.String("alloy")
	listen := func() (contentType, body string) {
		response, err := s.Audio.Speech.New(t.Context(), speak)
		require.NoError(t, err)
		defer response.Body.Close()
		heard, err := io.ReadAll(response.Body)
		require.NoError(t, err)
		return response.Header.Get("Content-Type"), string(heard)
	}
	contentType, sound := listen()
	require.Equal(t, "audio/mpeg", contentType)
	require.Equal(t, provider.Sound, sound)
	s.charged(t, 9*15)

	speak.Model = "gpt-4o-mini-tts"
	_, err := s.Audio.Speech.New(t.Context(), speak)
	requireRefusal(t, err, "stream_format")

	speak.StreamFormat = "sse"
	contentType, events := listen()
	require.Contains(t, contentType, "text/event-stream")
	require.Regexp(t, `(?s)speech.audio.delta.*speech.audio.done.*\[DONE\]\n\n$`, events)
	s.charged(t, 10*1+50*12)
}

func (s mediaSite) transcribes(t *testing.T) {
	const byTokens = 10*2 + 50*6 + 4*10
	params := func(model string, format openai.AudioResponseFormat) openai.AudioTranscriptionNewParams {
		file := upload("a.mp3", "audio/mpeg")
		return openai.AudioTranscriptionNewParams{Model: model, ResponseFormat: format, File: file}
	}
	for _, row := range []struct {
		model  string
		format openai.AudioResponseFormat
		cost   int64
	}{
		{"whisper-1", "", 900},
		{"gpt-4o-transcribe", "json", byTokens},
		{"whisper-1", "verbose_json", 900},
		{"gpt-4o-transcribe-diarize", "diarized_json", byTokens},
	} {
		asked := params(row.model, row.format)
		asked.TimestampGranularities = []string{"word", "segment"}
		heard, err := s.Audio.Transcriptions.New(t.Context(), asked)
		require.NoError(t, err)
		require.Equal(t, provider.Spoken, heard.Text)
		s.charged(t, row.cost)
	}
	for format, want := range provider.Subtitles {
		var text string
		asked := params("subtitles", openai.AudioResponseFormat(format))
		_, err := s.Audio.Transcriptions.New(t.Context(), asked, option.WithResponseBodyInto(&text))
		require.NoError(t, err)
		require.Equal(t, want, text)
		s.charged(t, 5000)
	}
	_, err := s.Audio.Transcriptions.New(t.Context(), params("whisper-1", "srt"))
	requireRefusal(t, err, "verbose_json")

	var text string
	events := s.Audio.Transcriptions.NewStreaming(t.Context(), params("gpt-4o-transcribe", ""))
	for events.Next() {
		text += events.Current().Delta
	}
	require.NoError(t, events.Err())
	require.Equal(t, provider.Spoken, text)
	s.charged(t, byTokens)
}

func (s mediaSite) moderatesAndReranks(t *testing.T) {
	var moderate openai.ModerationNewParams
	moderate.Input.OfString = openai.String("I hate this")
	verdict, err := s.Moderations.New(t.Context(), moderate)
	require.NoError(t, err)
	require.True(t, verdict.Results[0].Flagged)
	s.charged(t, 0)

	documents := strings.Join(slices.Repeat([]string{`"a text"`}, 250), ",")
	for model, cost := range map[string]int64{"rerank-v3.5": 3 * 2000, "jina-reranker-v3": 250 * 10} {
		body := `{"model":"` + model + `","query":"otters","documents":[` + documents + `]}`
		ranked := s.Call(s.caller.Key, http.MethodPost, "/v1/rerank", body)
		require.EqualValues(t, 249, ranked.JSON("results.0.index").Int(), ranked.Body)
		s.charged(t, cost)
	}
}

func (s mediaSite) passesItsTest(t *testing.T) {
	for _, model := range append(provider.MediaModels(), "subtitles") {
		path := "/channels/" + strconv.FormatInt(s.channelID, 10) + "/test"
		tested := s.Server.Admin(http.MethodPost, path, map[string]string{"model": model})
		require.Equal(t, `""`, tested.JSON("items.0.problem").Raw, model)
	}
}
