package chat

import (
	"bytes"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
)

func meterUsage(meter *dialect.Meter, usage gjson.Result) {
	openai.MeterUsage(meter, usage, "prompt_tokens", "completion_tokens")
}

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) {
	reply := jsonbody.View(body)
	meterUsage(meter, reply.Get("usage"))
	if !meter.HasOutput {
		meter.Saw(compat.TextLength(reply.Get("choices")))
	}
}

func (Dialect) MeterEvent(meter *dialect.Meter, event sse.Event) dialect.Role {
	if string(bytes.TrimSpace(event.Data)) == compat.Done {
		return dialect.End
	}
	data := jsonbody.View(event.Data)
	choices, usage := data.Get("choices"), data.Get("usage")
	meter.Saw(compat.TextLength(choices))
	meterUsage(meter, usage)
	switch {
	case event.Name == "error" || compat.HasError(data):
		return dialect.Failure
	case usage.IsObject() && !choices.Get("0").Exists():
		return dialect.UsageOnly
	default:
		return dialect.Output
	}
}

func (Dialect) ReadReply(body []byte) dialect.Reply {
	return dialect.Reply{Text: jsonbody.JoinText(body, "choices.0.message.content")}
}

func (Dialect) ReadEvent(event sse.Event) dialect.Delta {
	return compat.DeltaOf(event, "choices.0.delta.content", "choices.0.delta.refusal")
}

func (Dialect) WriteErrorEvent(failure *fault.Error) sse.Event {
	return sse.New("", openai.ErrorBody(failure))
}
