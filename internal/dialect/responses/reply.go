package responses

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
)

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) {
	meterResponse(meter, jsonbody.View(body))
}

func meterResponse(meter *dialect.Meter, response gjson.Result) {
	if id := response.Get("id").Str; id != "" {
		meter.ResponseID = strings.Clone(id)
	}
	openai.MeterUsage(meter, response.Get("usage"), "input_tokens", "output_tokens")
	if !meter.HasOutput {
		// The last event of a stream repeats what its deltas had.
		meter.Generated = max(meter.Generated, compat.TextLength(response.Get("output")))
	}
}

func (Dialect) MeterEvent(meter *dialect.Meter, event sse.Event) dialect.Role {
	data := jsonbody.View(event.Data)
	switch compat.TypeOf(event, data) {
	case "response.created":
		meter.ResponseID = strings.Clone(data.Get("response.id").Str)
		return dialect.Output
	case "response.completed", "response.incomplete":
		meterResponse(meter, data.Get("response"))
		return dialect.End
	case "response.failed":
		meterResponse(meter, data.Get("response"))
		return dialect.Failure
	case "error":
		return dialect.Failure
	case "ping", "keepalive":
		return dialect.Ping
	}
	if compat.HasError(data) {
		return dialect.Failure
	}
	meter.Saw(len(data.Get("delta").Str))
	return dialect.Output
}

func (Dialect) ReadReply(body []byte) dialect.Reply {
	return dialect.Reply{Text: jsonbody.JoinText(body, "output.#.content.#.text|@flatten")}
}

func (Dialect) ReadEvent(event sse.Event) dialect.Delta {
	switch compat.TypeOf(event, jsonbody.View(event.Data)) {
	case "response.failed":
		return dialect.Delta{Failed: true}
	case "response.output_text.delta":
		return compat.DeltaOf(event, "delta")
	default:
		return compat.DeltaOf(event)
	}
}

// errorEvent has its error twice: the documented event is flat, but the SDKs raise an error only for a nested one.
type errorEvent struct {
	compat.Error
	Nested compat.Error `json:"error"`
}

func (Dialect) WriteErrorEvent(failure *fault.Error) sse.Event {
	described := openai.ErrorOf(failure)
	event := errorEvent{Error: described, Nested: described}
	event.Type = "error"
	return sse.New("error", jsonbody.Encode(event))
}
