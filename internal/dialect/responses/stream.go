package responses

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
)

// stream ends every failure with response.failed, since Codex ignores a bare error event.
type stream struct {
	nextNumber int64
	response   failedResponse
	// unclosed is an upstream's error event that no response.failed has followed.
	unclosed *responseError
}

type responseError struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

type failedResponse struct {
	ID        string            `json:"id"`
	Object    string            `json:"object"`
	CreatedAt int64             `json:"created_at"`
	Model     string            `json:"model"`
	Status    string            `json:"status"`
	Error     responseError     `json:"error"`
	Output    []json.RawMessage `json:"output"`
}

type failedEvent struct {
	Type     string         `json:"type"`
	Number   int64          `json:"sequence_number"`
	Response failedResponse `json:"response"`
}

// errorEvent has its error twice: the documented event is flat, but the SDKs raise an error only for a nested one.
type errorEvent struct {
	compat.Error
	Number int64        `json:"sequence_number"`
	Nested compat.Error `json:"error"`
}

func (Dialect) NewStream() dialect.StreamWriter {
	return &stream{response: failedResponse{Object: "response", Status: "failed", Output: []json.RawMessage{}}}
}

func (s *stream) Passed(event sse.Event) {
	if len(event.Data) == 0 {
		return
	}
	data := jsonbody.View(event.Data)
	s.nextNumber = max(s.nextNumber, data.Get("sequence_number").Int()) + 1
	switch kind := compat.TypeOf(event, data); {
	case kind == "response.created":
		s.response.ID = strings.Clone(data.Get("response.id").Str)
		s.response.Model = strings.Clone(data.Get("response.model").Str)
		s.response.CreatedAt = data.Get("response.created_at").Int()
	case kind == "response.failed":
		s.unclosed = nil
	case kind == "error" || (!strings.HasPrefix(kind, "response.") && compat.HasError(data)):
		s.unclosed = errorOf(gjson.ParseBytes(event.Data))
	}
}

func errorOf(data gjson.Result) *responseError {
	return &responseError{
		Code:    cmp.Or(data.Get("error.code").String(), data.Get("code").String(), "server_error"),
		Message: cmp.Or(data.Get("error.message").Str, data.Get("message").Str, data.Raw),
	}
}

func (*stream) Ping() sse.Event { return openai.Ping }

func (s *stream) Fail(failure *fault.Error) []sse.Event {
	described := openai.ErrorOf(failure)
	event := errorEvent{Error: described, Number: s.takeNumber(), Nested: described}
	event.Type = "error"
	s.unclosed = &responseError{Code: described.Code, Message: described.Message}
	return append([]sse.Event{sse.New(event.Type, jsonbody.Encode(event))}, s.Close()...)
}

func (s *stream) Close() []sse.Event {
	if s.unclosed == nil {
		return nil
	}
	event := failedEvent{Type: "response.failed", Number: s.takeNumber(), Response: s.response}
	event.Response.Error = *s.unclosed
	s.unclosed = nil
	return []sse.Event{sse.New(event.Type, jsonbody.Encode(event))}
}

func (s *stream) takeNumber() int64 {
	s.nextNumber++
	return s.nextNumber - 1
}
