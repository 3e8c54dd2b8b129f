package chat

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

var done = sse.New("", []byte(compat.Done))

// chunk is a reply, or one event of a stream.
type chunk struct {
	choices, usage gjson.Result
	service        string
	failed         bool
}

// readChunk finds the usage at the top, or else where Groq and Moonshot put it.
func readChunk(data []byte) chunk {
	var found chunk
	var nestedUsage gjson.Result
	for name, value := range jsonbody.View(data).ForEach {
		switch name.Str {
		case "choices":
			found.choices = value
		case "usage":
			found.usage = value
		case "service_tier":
			found.service = value.Str
		case "x_groq":
			nestedUsage = value.Get("usage")
		default:
			found.failed = found.failed || compat.MarksError(name.Str, value)
		}
	}
	switch {
	case found.usage.IsObject():
	case nestedUsage.IsObject():
		found.usage = nestedUsage
	case strings.Contains(found.choices.Raw, "usage"):
		found.usage = found.choices.Get("0.usage")
	}
	return found
}

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) {
	reply := readChunk(body)
	compat.MeterUsage(meter, reply.usage)
	compat.MeterService(&meter.Details.Service, reply.service)
	if !meter.HasOutput {
		meter.Saw(compat.TextLength(reply.choices))
	}
}

func (Dialect) MeterEvent(meter *dialect.Meter, event sse.Event) dialect.Role {
	if compat.IsDone(event.Data) {
		return dialect.End
	}
	read := readChunk(event.Data)
	length := compat.TextLength(read.choices)
	meter.Saw(length)
	compat.MeterUsage(meter, read.usage)
	compat.MeterService(&meter.Details.Service, read.service)
	finish := read.choices.Get("0.finish_reason").Str
	if length > 0 && meter.Tokens.Output == 0 {
		// Beside text, zeros are placeholders.
		meter.ExpectMore()
	}
	switch {
	case event.Name == "error" || read.failed || finish == "error":
		return dialect.Failure
	case finish != "":
		meter.Closing = &done
		return dialect.Output
	case length > 0:
		return dialect.Output
	case read.usage.IsObject() && !read.choices.Get("0").Exists():
		return dialect.UsageOnly
	case hasOnlyRoles(read.choices):
		return dialect.Opening
	default:
		return dialect.Output
	}
}

// hasOnlyRoles reports choices whose deltas are empty but for the role.
func hasOnlyRoles(choices gjson.Result) bool {
	for _, choice := range choices.ForEach {
		for name, value := range choice.Get("delta").ForEach {
			isEmpty := value.Type == gjson.Null || value.Raw == `""` || value.Raw == "[]"
			if name.Str != "role" && !isEmpty {
				return false
			}
		}
	}
	return true
}

func (Dialect) NewStream() dialect.StreamWriter {
	return dialect.PlainStream{PingEvent: openai.Ping, ErrorEvent: errorEvent}
}

func errorEvent(failure *fault.Error) sse.Event { return sse.New("", openai.ErrorBody(failure)) }
