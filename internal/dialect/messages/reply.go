package messages

import (
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
)

// meterUsage reads counts whose cached parts are outside the input.
// A later report replaces only the fields that it has.
func meterUsage(meter *dialect.Meter, usage gjson.Result) {
	tokens := &meter.Tokens
	uncached := tokens.Input - tokens.CacheRead - tokens.CacheWrite
	if jsonbody.ReadCount(&uncached, usage.Get("input_tokens")) {
		meter.HasInput = true
	}
	if jsonbody.ReadCount(&tokens.Output, usage.Get("output_tokens")) {
		meter.HasOutput = true
	}
	jsonbody.ReadCount(&tokens.CacheRead, usage.Get("cache_read_input_tokens"))
	jsonbody.ReadCount(&tokens.CacheWrite, usage.Get("cache_creation_input_tokens"))
	tokens.Input = uncached + tokens.CacheRead + tokens.CacheWrite
}

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) {
	reply := jsonbody.View(body)
	meterUsage(meter, reply.Get("usage"))
	if !meter.HasOutput {
		meter.Saw(compat.TextLength(reply.Get("content")))
	}
}

func (Dialect) MeterEvent(meter *dialect.Meter, event sse.Event) dialect.Role {
	data := jsonbody.View(event.Data)
	switch compat.TypeOf(event, data) {
	case "message_start":
		meterUsage(meter, data.Get("message.usage"))
		// The output that this event reports is only a start.
		meter.HasOutput = false
	case "content_block_delta":
		meter.Saw(compat.TextLength(data.Get("delta")))
	case "message_delta":
		meterUsage(meter, data.Get("usage"))
	case "message_stop":
		return dialect.End
	case "error":
		return dialect.Failure
	case "ping":
		return dialect.Ping
	}
	return dialect.Output
}

func (Dialect) ReadReply(body []byte) dialect.Reply {
	return dialect.Reply{Text: jsonbody.JoinText(body, "content.#.text")}
}

func (Dialect) ReadEvent(event sse.Event) dialect.Delta { return compat.DeltaOf(event, "delta.text") }

func (Dialect) WriteErrorEvent(failure *fault.Error) sse.Event {
	return sse.New("error", errorBody(failure))
}
