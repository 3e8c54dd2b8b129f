package chat

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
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

// meterUsage reads the service tier first, since a speed within the usage says more.
func (c chunk) meterUsage(meter *dialect.Meter) {
	compat.MeterService(&meter.Details.Service, c.service)
	compat.MeterUsage(meter, c.usage)
}

// meterOutput counts text, sound and pictures, and gives the bytes that they stand for.
func (c chunk) meterOutput(meter *dialect.Meter) int {
	before := meter.Generated
	meter.Saw(compat.TextLength(c.choices))
	if strings.Contains(c.choices.Raw, `"audio"`) || strings.Contains(c.choices.Raw, `"images"`) {
		for _, choice := range c.choices.ForEach {
			for _, said := range []gjson.Result{choice.Get("delta"), choice.Get("message")} {
				meter.Saw(len(said.Get("audio.transcript").Str))
				meter.SawAudio(len(said.Get("audio.data").Str))
				meter.SawImages(int(said.Get("images.#").Int()))
			}
		}
	}
	return meter.Generated - before
}

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) {
	reply := readChunk(body)
	reply.meterUsage(meter)
	if !meter.HasOutput {
		reply.meterOutput(meter)
	}
}

func (Dialect) MeterEvent(meter *dialect.Meter, event sse.Event) dialect.Role {
	if compat.IsDone(event.Data) {
		return dialect.End
	}
	read := readChunk(event.Data)
	length := read.meterOutput(meter)
	read.meterUsage(meter)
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

func (Dialect) NewStream() dialect.StreamWriter { return openai.PlainStream }
