package messages

import (
	"cmp"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
)

var (
	messageStop = sse.New("message_stop", []byte(`{"type":"message_stop"}`))
	ping        = sse.New("ping", []byte(`{"type":"ping"}`))
)

// meterUsage adds the calls that are billed but left out of the top-level counts.
func meterUsage(meter *dialect.Meter, usage gjson.Result) {
	compat.MeterUsageWithCacheApart(meter, usage)
	var hidden dialect.Tokens
	var written1h, longest int64
	// unlisted is the part of the top-level input that no iteration accounts for.
	unlisted := meter.Tokens.Input
	for _, iteration := range usage.Get("iterations").Array() {
		var own dialect.Meter
		compat.MeterUsageWithCacheApart(&own, iteration)
		longest = max(longest, own.Tokens.Input)
		if kind := iteration.Get("type").Str; kind == "compaction" || kind == "advisor_message" {
			hidden = hidden.Plus(own.Tokens)
			written1h += own.Details.CacheWrite1h
		} else {
			unlisted -= own.Tokens.Input
		}
	}
	meter.Hidden = cmp.Or(hidden, meter.Hidden)
	meter.HiddenWrite1h = cmp.Or(written1h, meter.HiddenWrite1h)
	if longest > 0 {
		meter.Details.LongestInput = max(longest, unlisted)
	}
}

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) {
	reply := jsonbody.View(body)
	meterUsage(meter, reply.Get("usage"))
	if !meter.HasOutput {
		meter.Saw(compat.TextLength(reply.Get("content")))
	}
}

func (Dialect) MeterEvent(meter *dialect.Meter, event sse.Event) dialect.Role {
	if compat.IsDone(event.Data) {
		return dialect.Stray
	}
	data := jsonbody.View(event.Data)
	switch compat.TypeOf(event, data) {
	case "message_start":
		meterUsage(meter, data.Get("message.usage"))
		meter.ExpectMore()
		return dialect.Opening
	case "content_block_start":
		return meterBlockStart(meter, data.Get("content_block"))
	case "content_block_delta":
		meter.Saw(compat.TextLength(data.Get("delta")))
	case "message_delta":
		meterUsage(meter, data.Get("usage"))
		if data.Get("delta.stop_reason").Str != "" {
			meter.Closing = &messageStop
		}
	case "message_stop":
		meterUsage(meter, data.Get("usage"))
		return dialect.End
	case "error":
		return dialect.Failure
	case "ping":
		return dialect.Ping
	default:
		if compat.HasError(data) {
			return dialect.Failure
		}
	}
	return dialect.Output
}

func meterBlockStart(meter *dialect.Meter, block gjson.Result) dialect.Role {
	// The usage at the end has the count, but the stream may never get there. A search that failed has no list.
	if block.Get("type").Str == "web_search_tool_result" && block.Get("content").IsArray() {
		meter.Details.Searches++
	}
	length := compat.StringLength(block.Get("text").Str) + len(block.Get("thinking").Str)
	meter.Saw(length)
	if length == 0 {
		return dialect.Opening
	}
	return dialect.Output
}

func (Dialect) NewStream() dialect.StreamWriter {
	return dialect.PlainStream{PingEvent: ping, ErrorEvent: errorEvent}
}

func errorEvent(failure *fault.Error) sse.Event { return sse.New("error", errorBody(failure)) }
