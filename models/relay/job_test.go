package relay_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/relay"
)

func byUnit(unit price.Unit) price.Rates {
	return price.Rates{Unit: unit, UnitRate: new(4 * money.Cent)}
}

// serveByEcho makes a site whose one model the echo upstream serves.
func serveByEcho(t *testing.T, kind channel.Kind, model string, rates price.Rates) (*modeltest.World, int64) {
	w := modeltest.New(t)
	w.Channels.AlwaysOfferEcho()
	added, err := w.Channels.Create(t.Context(), channel.Input{
		Name: new("Echo"), Kind: &kind, BaseURL: new(channel.EchoURL), Keys: &[]string{"key"}, Models: &[]string{model},
	})
	require.NoError(t, err)
	input := price.InputOf(rates)
	input.Pattern = &model
	_, err = w.Prices.Create(t.Context(), input)
	require.NoError(t, err)
	return w, added.ID
}

func TestAModelIsExplainedTriedAndTestedAtItsOwnRoute(t *testing.T) {
	tokens := price.Rates{Input: money.Dollar, Output: money.Dollar}
	conversations := []string{"chat", "responses", "messages", "gemini"}
	for _, row := range []struct {
		kind    channel.Kind
		model   string
		rates   price.Rates
		apis    []string
		allowed bool
		detail  string
	}{
		{channel.OpenAI, "dall-e-3", byUnit(price.PerImage), []string{"images"}, true, "An image costs"},
		{channel.OpenAI, "gpt-image-2", tokens, []string{"images"}, true, "A million tokens cost"},
		{channel.OpenAI, "tts-1", byUnit(price.PerCharacters), []string{"speech"}, true, "A million characters cost"},
		{channel.OpenAI, "gpt-4o-mini-tts", tokens, []string{"speech"}, false, `Set this to "sse"`},
		{channel.OpenAI, "whisper-1", byUnit(price.PerSecond), []string{"transcriptions"}, true, "A second costs"},
		{channel.OpenAI, "omni-moderation-latest", price.Rates{}, []string{"moderations"}, true, "tokens cost"},
		{channel.OpenAI, "rerank-v3.5", byUnit(price.PerCall), []string{"rerank"}, true, "A call costs"},
		{channel.OpenAI, "painter", byUnit(price.PerImage), []string{"images"}, false, "a call to Chat Completions"},
		{channel.OpenAI, "gpt-4o-audio-preview", tokens, conversations, true, "tokens cost"},
		{channel.OpenAI, "gemini-2.5-flash-preview-tts", tokens, conversations, true, "tokens cost"},
		{channel.Anthropic, "claude-moderation", tokens, conversations, true, "tokens cost"},
	} {
		t.Run(row.model, func(t *testing.T) {
			w, channelID := serveByEcho(t, row.kind, row.model, row.rates)
			var apis []string
			for _, client := range modeltest.Must(w.Relay.Explain(t.Context(), row.model)).Clients {
				apis = append(apis, client.API.Name)
			}
			assert.Equal(t, row.apis, apis)

			offer := modeltest.Must(w.Relay.Offer(t.Context(), apikey.Key{}, channel.AnyKind, row.model))
			assert.Equal(t, row.apis[0] == "chat", offer.CanChat())

			asked := relay.Question{User: w.AddRoot(t, "root"), Model: row.model}
			verdict := modeltest.Must(w.Relay.CanCall(t.Context(), asked))
			assert.Equal(t, row.allowed, verdict.Allowed)
			details := map[relay.CheckName]string{}
			for _, one := range verdict.Checks {
				details[one.Name] = one.Detail.String()
			}
			assert.Contains(t, details[relay.CheckPrice], row.detail)

			assert.Empty(t, modeltest.Must(w.Relay.Probe(t.Context(), channelID, ""))[0].Problem)
		})
	}
}

func TestAModelsNameTellsItsRoute(t *testing.T) {
	for api, models := range map[string][]string{
		"images": {
			"gpt-image-1-mini", "chatgpt-image-latest", "black-forest-labs/FLUX.1-dev", "Qwen/Qwen-Image",
		},
		"speech":         {"tts-1-hd", "FunAudioLLM/CosyVoice2-0.5B"},
		"transcriptions": {"whisper-large-v3", "gpt-4o-transcribe-diarize", "faster-whisper"},
		"rerank":         {"BAAI/bge-reranker-v2-m3", "gte-rerank"},
		"chat": {
			"gpt-5-image", "gpt-4o-image", "gpt-audio", "google/gemini-3-pro-image", "gemini-2.5-pro-tts",
			"watts-7b", "influx-chat", "horse-whisperer",
		},
	} {
		for _, model := range models {
			assert.Equal(t, api, known.DialectFor(channel.OpenAI, model).API().Name, model)
			assert.True(t, known.Converses(model), "a gateway may still serve %s in a translated conversation", model)
		}
	}
}

func TestAPastedEndpointOfAJobGivesItsRoot(t *testing.T) {
	w := modeltest.New(t)
	for _, path := range []string{
		"/images/generations", "/images/edits", "/audio/speech", "/audio/transcriptions", "/moderations", "/rerank",
	} {
		added, err := w.Channels.Create(t.Context(), channel.Input{
			Name: &path, Kind: new(channel.OpenAI), BaseURL: new("http://127.0.0.1:9/api" + path),
			Keys: &[]string{"key"}, Models: &[]string{"m"},
		})
		require.NoError(t, err)
		assert.Equal(t, "http://127.0.0.1:9/api", added.Root())
	}
}
