package relay_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/gemini"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/channel"
)

func TestGeminiGuardsReadBothSpellings(t *testing.T) {
	r := newRig(t)
	u := r.serve(geminiPath, replies(200, geminiReply))
	config := func(fields string) string { return `{"generationConfig":{` + fields + `}}` }
	wrapped := func(fields string) string { return `{"generate_content_request":{` + fields + `}}` }
	for _, c := range []struct{ path, body, field string }{
		{geminiPath, `{"generationConfig":{},"generation_config":{}}`, "generation_config"},
		{geminiPath, `{"GenerationConfig":{}}`, "GenerationConfig"},
		{geminiPath, `{"generationConfig":[{"maxOutputTokens":9}]}`, "generationConfig"},
		{geminiPath, config(`"maxOutputTokens":1,"max_output_tokens":9`), "generationConfig.max_output_tokens"},
		{geminiPath, config(`"maxOutputTokens":1,"maxOutputTokens":9`), "generationConfig.maxOutputTokens"},
		{geminiPath, config(`"max_outputTokens":9`), "generationConfig.max_outputTokens"},
		{geminiPath, config(`"candidateCount":"NaN"`), "generationConfig.candidateCount"},
		{geminiPath, config(`"candidateCount":[8]`), "generationConfig.candidateCount"},
		{geminiPath, config(`"routing_config":{}`), "generationConfig.routing_config"},
		{geminiStreamPath, config(`"candidate_count":"2"`), "generationConfig.candidate_count"},
		{geminiPath, `{"model":"models/dear"}`, "model"},
		{geminiPath, `{"Model":"m"}`, "Model"},
		{geminiPath, `{"fallbacks":["dear"]}`, "fallbacks"},
		{geminiPath, `{"cachedContent":"cachedContents/1"}`, "cachedContent"},
		{geminiPath, `{"cached\u005fcontent":"cachedContents/1"}`, "cached_content"},
		{geminiPath, `{"serviceTier":"PRIORITY"}`, "serviceTier"},
		{geminiPath, `{"service_tier":3}`, "service_tier"},
		{geminiPath, wrapped(""), "generate_content_request"},
		{geminiCountPath, wrapped(`"model":"models/dear"`), "generate_content_request.model"},
		{geminiCountPath, wrapped(`"model":"m","MODEL":"dear"`), "generate_content_request.MODEL"},
		{geminiCountPath, wrapped(`"cachedContent":"c"`), "generate_content_request.cachedContent"},
	} {
		refusal := r.post(c.path, c.body)
		assert.EqualValues(t, 400, refusal.JSON("error.code").Int(), c.body)
		assert.Equal(t, "INVALID_ARGUMENT", refusal.JSON("error.status").Str, c.body)
		assert.True(t, strings.HasPrefix(refusal.JSON("error.message").Str, c.field+": "), refusal.Body)
	}
	for _, path := range []string{"models/m:embedContent", "models/m", "models/none:generateContent", "files"} {
		assert.Equal(t, "NOT_FOUND", r.post("/v1beta/"+path, geminiAsk).Is(404).JSON("error.status").Str)
	}
	assert.Zero(t, u.calls())
	r.post(geminiPath, `{"service_tier":"unspecified","cachedContent":null,"generationConfig":null}`).Is(200)
	r.post(geminiPath, `{"serviceTier":"FLEX"}`).Is(200)
}

func TestGeminiEstimateSizesTheHold(t *testing.T) {
	estimate := func(body string) dialect.Tokens {
		request, err := gemini.Dialect{}.ReadRequest(dialect.Incoming{Path: geminiPath, Body: []byte(body)})
		require.NoError(t, err)
		return request.Estimate
	}
	for body, output := range map[string]int64{
		geminiAsk: dialect.DefaultOutputLimit,
		`{"generationConfig":{"maxOutputTokens":100,"candidateCount":3}}`:        300,
		`{"generation_config":{"max_output_tokens":"1e4","candidateCount":"2"}}`: 20_000,
		`{"generationConfig":{"maxOutputTokens":-1}}`:                            dialect.DefaultOutputLimit,
	} {
		assert.Equal(t, output, estimate(body).Output, body)
	}
	image := `{"contents":[{"parts":[{"inline_data":{"data":"` + strings.Repeat("iVBORw0K", 100_000) + `"}}]}]}`
	assert.InDelta(t, 1600, estimate(image).Input, 20)
}

func TestGeminiChannelRulesHoldInBothSpellings(t *testing.T) {
	r := newRig(t)
	u := r.serve(geminiPath, replies(200, geminiReply))
	set := func(path, value string) *channel.BodyValues { return &channel.BodyValues{path: []byte(value)} }
	for _, c := range []struct {
		field string
		input channel.Input
	}{
		{"body_set", channel.Input{BodySet: set("cached_content", `"c"`)}},
		{"body_set", channel.Input{BodySet: set("generation_config.candidateCount", `4`)}},
		{"body_set", channel.Input{BodySet: set("generationConfig", `{"candidate_count":4}`)}},
		{"body_drop", channel.Input{BodyDrop: &[]string{"generate_content_request.model"}}},
		{"models", channel.Input{Models: &[]string{"../files"}}},
		{"model_map", channel.Input{ModelMap: &map[string]string{"m": "a/../../files"}}},
	} {
		_, err := r.Channels.Update(t.Context(), u.id, c.input)
		require.Error(t, err)
		assert.Equal(t, c.field, fault.From(err).Field)
	}
	r.edit(u, channel.Input{
		BodySet: set("generationConfig.maxOutputTokens", "5"), BodyDrop: &[]string{"safetySettings"},
	})
	r.post(geminiPath, `{"safety_settings":[],"generation_config":{"max_output_tokens":900,"seed":1}}`).Is(200)
	_, body := u.last()
	assert.JSONEq(t, `{"generationConfig":{"maxOutputTokens":5,"seed":1}}`, body)
}
