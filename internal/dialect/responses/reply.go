package responses

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/sse"
)

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) {
	meterResponse(meter, jsonbody.View(body))
}

func meterResponse(meter *dialect.Meter, response gjson.Result) {
	if id := response.Get("id").Str; id != "" {
		meter.ResponseID = strings.Clone(id)
	}
	compat.MeterUsage(meter, response.Get("usage"))
	compat.MeterService(&meter.Details.Service, response.Get("service_tier").Str)
	output := response.Get("output")
	meterSearches(meter, output)
	if !meter.HasOutput {
		// The last event of a stream repeats what its deltas had.
		meter.Generated = max(meter.Generated, compat.TextLength(output))
	}
}

func (Dialect) MeterEvent(meter *dialect.Meter, event sse.Event) dialect.Role {
	if compat.IsDone(event.Data) {
		return dialect.Stray
	}
	data := jsonbody.View(event.Data)
	switch compat.TypeOf(event, data) {
	case "response.created":
		meter.ResponseID = strings.Clone(data.Get("response.id").Str)
		return dialect.Opening
	case "response.queued", "response.in_progress", "response.output_item.added", "response.content_part.added",
		"response.reasoning_summary_part.added", "codex.rate_limits":
		return dialect.Opening
	case "response.completed", "response.incomplete":
		meterResponse(meter, data.Get("response"))
		return dialect.End
	case "response.failed":
		meterResponse(meter, data.Get("response"))
		return dialect.Failure
	case "response.output_item.done":
		countSearch(&meter.Details, data.Get("item"))
	case "error":
		return dialect.Failure
	case "ping", "keepalive":
		return dialect.Ping
	}
	if compat.HasError(data) {
		return dialect.Failure
	}
	meter.Saw(compat.StringLength(data.Get("delta").Str))
	return dialect.Output
}
