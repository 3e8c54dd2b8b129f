package e2e

import (
	"bytes"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/anthropics/anthropic-sdk-go/v2"
	anthropicoption "github.com/anthropics/anthropic-sdk-go/v2/option"
	"github.com/openai/openai-go/v3"
	"github.com/openai/openai-go/v3/option"
	"github.com/openai/openai-go/v3/responses"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/dialect/echoapi"
)

// peek reads a request's body, and leaves it to be read again.
func peek(r *http.Request) string {
	body, _ := io.ReadAll(r.Body)
	r.Body = io.NopCloser(bytes.NewReader(body))
	return string(body)
}

// cutWriter drops the connection once a word has gone through it.
type cutWriter struct{ http.ResponseWriter }

func (w cutWriter) Write(data []byte) (int, error) {
	if bytes.Contains(data, []byte("HERE")) {
		panic(http.ErrAbortHandler)
	}
	count, err := w.ResponseWriter.Write(data)
	w.ResponseWriter.(http.Flusher).Flush()
	return count, err
}

// moodyEcho echoes, unless the prompt asks it to fail.
func moodyEcho(w http.ResponseWriter, r *http.Request) {
	switch body := peek(r); {
	case strings.Contains(body, "REFUSE"):
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(http.StatusBadRequest)
		_, _ = io.WriteString(w, `{"type":"error","error":{"type":"invalid_request_error","message":"prompt is too long"}}`)
	case strings.Contains(body, "CRASH"):
		w.WriteHeader(http.StatusInternalServerError)
	default:
		echoapi.Upstream{}.ServeHTTP(cutWriter{w}, r)
	}
}

func lastCost(s *harness.Server, caller harness.Caller) int64 {
	return s.Call(caller.Key, http.MethodGet, "/api/usage/events?limit=1", nil).JSON("events.0.usd_micros").Int()
}

func TestTheOpenAISDK(t *testing.T) {
	s := harness.Start(t)
	s.Serves(http.HandlerFunc(moodyEcho))
	caller, ctx := s.AddCaller(1_000_000), t.Context()
	client := openai.NewClient(option.WithBaseURL(s.URL+"/v1"), option.WithAPIKey(caller.Key), option.WithMaxRetries(0))
	ask := func(prompt string, tools ...openai.ChatCompletionToolUnionParam) openai.ChatCompletionNewParams {
		return openai.ChatCompletionNewParams{Model: "gpt", Messages: []openai.ChatCompletionMessageParamUnion{openai.UserMessage(prompt)}, Tools: tools}
	}
	stream := func(params openai.ChatCompletionNewParams) (*openai.ChatCompletion, error) {
		var whole openai.ChatCompletionAccumulator
		chunks := client.Chat.Completions.NewStreaming(ctx, params)
		for chunks.Next() {
			whole.AddChunk(chunks.Current())
		}
		return &whole.ChatCompletion, chunks.Err()
	}
	once := func(params openai.ChatCompletionNewParams) (*openai.ChatCompletion, error) {
		return client.Chat.Completions.New(ctx, params)
	}
	requireStatus := func(err error, status int, message string) {
		t.Helper()
		var failure *openai.Error
		require.ErrorAs(t, err, &failure)
		require.Equal(t, status, failure.StatusCode)
		require.Contains(t, failure.Message, message)
	}
	for _, complete := range []func(openai.ChatCompletionNewParams) (*openai.ChatCompletion, error){once, stream} {
		reply, err := complete(ask("one two three"))
		require.NoError(t, err)
		require.Equal(t, "one two three", reply.Choices[0].Message.Content)
		require.Equal(t, int64(33), lastCost(s, caller))

		reply, err = complete(ask("New York", openai.ChatCompletionFunctionTool(openai.FunctionDefinitionParam{Name: "weather"})))
		require.NoError(t, err)
		called := reply.Choices[0].Message.ToolCalls[0].Function
		require.Equal(t, `weather {"text":"New York"}`, called.Name+" "+called.Arguments)
		require.Equal(t, int64(22), lastCost(s, caller))

		_, err = complete(ask("REFUSE"))
		requireStatus(err, 400, "prompt is too long")
		_, err = complete(ask("CRASH"))
		requireStatus(err, 502, "Nothing was charged")
		require.Zero(t, lastCost(s, caller))
	}
	partial, err := stream(ask("break off HERE"))
	require.ErrorContains(t, err, "broke off")
	require.Equal(t, "break off ", partial.Choices[0].Message.Content)

	respond := func(prompt string) responses.ResponseNewParams {
		return responses.ResponseNewParams{Model: "gpt", Input: responses.ResponseNewParamsInputUnion{OfString: openai.String(prompt)}}
	}
	first, err := client.Responses.New(ctx, respond("one two"))
	require.NoError(t, err)
	require.Equal(t, "one two", first.OutputText())
	next := respond("Paris")
	next.PreviousResponseID, next.Tools = openai.String(first.ID), []responses.ToolUnionParam{{OfFunction: &responses.FunctionToolParam{Name: "weather"}}}
	var last responses.ResponseStreamEventUnion
	events := client.Responses.NewStreaming(ctx, next)
	for events.Next() {
		last = events.Current()
	}
	require.NoError(t, events.Err())
	require.Equal(t, `{"text":"Paris"}`, last.Response.Output[0].AsFunctionCall().Arguments)
	require.Equal(t, int64(11), lastCost(s, caller))
	for events = client.Responses.NewStreaming(ctx, respond("off HERE")); events.Next(); {
		require.NotEqual(t, "response.completed", events.Current().Type)
	}
	require.ErrorContains(t, events.Err(), "broke off")
	history := responses.ResponseCompactParamsInputUnion{OfString: openai.String("one two")}
	compacted, err := client.Responses.Compact(ctx, responses.ResponseCompactParams{Model: "gpt", Input: history})
	require.NoError(t, err)
	require.NotEmpty(t, compacted.Output[0].AsCompaction().EncryptedContent)
	require.Equal(t, int64(12), lastCost(s, caller))

	vectors, err := client.Embeddings.New(ctx, openai.EmbeddingNewParams{Model: "gpt", Input: openai.EmbeddingNewParamsInputUnion{OfArrayOfStrings: []string{"a b", "c"}}})
	require.NoError(t, err)
	require.Len(t, vectors.Data, 2)
	require.Equal(t, int64(3), lastCost(s, caller))
	models, err := client.Models.List(ctx)
	require.NoError(t, err)
	require.Len(t, models.Data, 2)

	_, err = client.Chat.Completions.New(ctx, ask("hi"), option.WithAPIKey("sk-wrong"))
	requireStatus(err, 401, "not valid")
	limited, tries := s.AddCaller(0), new(atomic.Int64)
	retrying := []option.RequestOption{option.WithAPIKey(limited.Key), option.WithMaxRetries(2), option.WithMiddleware(func(r *http.Request, next option.MiddlewareNext) (*http.Response, error) {
		tries.Add(1)
		return next(r)
	})}
	_, err = client.Chat.Completions.New(ctx, ask("hi"), retrying...)
	requireStatus(err, 402, "balance")
	s.CoverCalls(limited.ID, 11)
	_, err = client.Chat.Completions.New(ctx, ask("hi"), retrying...)
	require.NoError(t, err)
	_, err = client.Chat.Completions.New(ctx, ask("hi"), retrying...)
	requireStatus(err, 429, "in 5h")
	require.Equal(t, int64(3), tries.Load(), "the SDK does not wait out a full window")
	s.Run("check")
}

func TestTheAnthropicSDK(t *testing.T) {
	s := harness.Start(t)
	s.Serves(http.HandlerFunc(moodyEcho))
	caller, ctx := s.AddCaller(1_000_000), t.Context()
	client := anthropic.NewClient(anthropicoption.WithBaseURL(s.URL), anthropicoption.WithAPIKey(caller.Key), anthropicoption.WithMaxRetries(0))
	ask := func(prompt string, tools ...anthropic.ToolUnionParam) anthropic.MessageNewParams {
		return anthropic.MessageNewParams{Model: "claude", MaxTokens: 100, Messages: []anthropic.MessageParam{anthropic.NewUserMessage(anthropic.NewTextBlock(prompt))}, Tools: tools}
	}
	stream := func(params anthropic.MessageNewParams) (*anthropic.Message, error) {
		var whole anthropic.Message
		events := client.Messages.NewStreaming(ctx, params)
		for events.Next() {
			require.NoError(t, whole.Accumulate(events.Current()))
		}
		return &whole, events.Err()
	}
	once := func(params anthropic.MessageNewParams) (*anthropic.Message, error) {
		return client.Messages.New(ctx, params)
	}
	requireStatus := func(err error, status int, kind string) {
		t.Helper()
		var failure *anthropic.Error
		require.ErrorAs(t, err, &failure)
		require.Equal(t, status, failure.StatusCode)
		require.Equal(t, kind, string(failure.Type()))
		require.NotEmpty(t, failure.RequestID)
	}
	for _, send := range []func(anthropic.MessageNewParams) (*anthropic.Message, error){once, stream} {
		reply, err := send(ask("one two three"))
		require.NoError(t, err)
		require.Equal(t, "one two three", reply.Content[0].Text)
		require.Equal(t, int64(33), lastCost(s, caller))

		reply, err = send(ask("New York", anthropic.ToolUnionParam{OfTool: &anthropic.ToolParam{Name: "weather"}}))
		require.NoError(t, err)
		require.Equal(t, `weather {"text":"New York"}`, reply.Content[0].Name+" "+string(reply.Content[0].Input))
		require.Equal(t, int64(22), lastCost(s, caller))

		_, err = send(ask("REFUSE"))
		requireStatus(err, 400, "invalid_request_error")
		_, err = send(ask("CRASH"))
		requireStatus(err, 502, "api_error")
		unknown := ask("hi")
		unknown.Model = "other"
		_, err = send(unknown)
		requireStatus(err, 404, "not_found_error")
	}
	partial, err := stream(ask("break off HERE"))
	require.ErrorContains(t, err, "broke off")
	require.Equal(t, "break off ", partial.Content[0].Text)
	require.Equal(t, int64(3+10*3), lastCost(s, caller), "the reported input, and ten bytes of output by estimate")

	counted, err := client.Messages.CountTokens(ctx, anthropic.MessageCountTokensParams{Model: "claude", Messages: ask("one two").Messages})
	require.NoError(t, err)
	require.Equal(t, int64(2), counted.InputTokens)
	models, err := client.Models.List(ctx, anthropic.ModelListParams{})
	require.NoError(t, err)
	require.Len(t, models.Data, 2, "the other is translated")
	_, err = client.Messages.New(ctx, ask("hi"), anthropicoption.WithAPIKey("sk-wrong"))
	requireStatus(err, 401, "authentication_error")
	s.Run("check")
}
