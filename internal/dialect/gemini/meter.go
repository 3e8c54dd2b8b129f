package gemini

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/sse"
)

// metered is what counts of a reply, or of one event of a stream.
type metered struct {
	usage gjson.Result
	// length is the bytes of output. A part may have none, such as one that only carries a signature.
	length                     int
	encodedAudio, images       int
	searches                   int64
	hasParts, finished, failed bool
}

func readMetered(data []byte) metered {
	var found metered
	for name, value := range jsonbody.View(data).ForEach {
		switch name.Str {
		case "candidates":
			for _, candidate := range value.ForEach {
				found.addCandidate(candidate)
			}
		case "usageMetadata":
			found.usage = value
		case "promptFeedback":
			found.finished = found.finished || value.Get("blockReason").Str != ""
		default:
			found.failed = found.failed || compat.MarksError(name.Str, value)
		}
	}
	return found
}

func (m *metered) addCandidate(candidate gjson.Result) {
	m.searches += searchesOf(candidate)
	reason := candidate.Get("finishReason").Str
	m.finished = m.finished || (reason != "" && reason != "FINISH_REASON_UNSPECIFIED")
	for _, part := range candidate.Get("content.parts").ForEach {
		for name, value := range part.ForEach {
			m.addPartField(name.Str, value)
		}
	}
}

func (m *metered) addPartField(name string, value gjson.Result) {
	switch name {
	case "text":
		m.length += compat.StringLength(value.Str)
		m.hasParts = m.hasParts || value.Str != ""
	case "inlineData":
		m.addMedia(value)
	case "functionCall", "executableCode":
		m.length += compat.StringLength(value.Raw)
		m.hasParts = true
	case "thought":
	default:
		m.hasParts = true
	}
}

func (m *metered) addMedia(media gjson.Result) {
	m.hasParts = true
	if strings.HasPrefix(media.Get("mimeType").Str, "audio/") {
		m.encodedAudio += len(media.Get("data").Str)
	} else {
		m.images++
	}
}

func (m *metered) meter(meter *dialect.Meter) {
	meter.Saw(m.length)
	meter.SawAudio(m.encodedAudio)
	meter.SawImages(m.images)
	meterUsage(meter, m.usage)
	meterDetails(&meter.Details, m.usage)
	// A later event repeats the queries of an earlier one.
	meter.Details.Searches = max(meter.Details.Searches, m.searches)
}

// meterUsage reads counts that are cumulative and leave out their zeros, so what is missing erases nothing.
func meterUsage(meter *dialect.Meter, usage gjson.Result) {
	var prompt, toolPrompt, cached, answer, thoughts, total int64
	for name, value := range usage.ForEach {
		switch name.Str {
		case "promptTokenCount":
			jsonbody.ReadCount(&prompt, value)
		case "toolUsePromptTokenCount":
			jsonbody.ReadCount(&toolPrompt, value)
		case "cachedContentTokenCount":
			jsonbody.ReadCount(&cached, value)
		case "candidatesTokenCount":
			jsonbody.ReadCount(&answer, value)
		case "thoughtsTokenCount":
			jsonbody.ReadCount(&thoughts, value)
		case "totalTokenCount":
			jsonbody.ReadCount(&total, value)
		}
	}
	if thoughts > 0 {
		meter.Reasoning = thoughts
	}
	if cached > 0 {
		meter.Tokens.CacheRead = cached
	}
	output := answer + meter.Reasoning
	if prompt > 0 {
		meter.Tokens.Input = prompt + toolPrompt
		meter.HasInput = true
		output = max(output, total-meter.Tokens.Input)
	} else if total > 0 {
		meter.Total = total
	}
	meter.Tokens.Output = max(meter.Tokens.Output, output)
	// Beside generated text, a zero is a count that is missing.
	meter.HasOutput = meter.HasOutput || output > 0 || (prompt > 0 && meter.Generated == 0)
}

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) {
	reply := readMetered(body)
	reply.meter(meter)
}

// MeterEvent ends a stream at its finishReason, or at a blocked prompt, since the API has no last event of its own.
func (Dialect) MeterEvent(meter *dialect.Meter, event sse.Event) dialect.Role {
	if compat.IsDone(event.Data) {
		return dialect.Stray
	}
	read := readMetered(event.Data)
	read.meter(meter)
	switch {
	case read.failed || event.Name == "error":
		return dialect.Failure
	case read.finished:
		meter.MayTrail = true
		return dialect.End
	case read.hasParts:
		return dialect.Output
	default:
		meter.HasOutput = meter.HasOutput && meter.Tokens.Output > 0
		return dialect.Opening
	}
}
