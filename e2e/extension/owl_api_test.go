package extension

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/field"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
)

// The owl API has a root and a key header of its own, and the model and the wish to stream in its path.
const (
	owlRoot      = "/v9"
	owlAsk       = "/ask/"
	owlKeyHeader = "Owl-Key"
	owlStreaming = ":bit-by-bit"
)

type owlVendor struct{}

func (owlVendor) Info() dialect.VendorInfo {
	return dialect.VendorInfo{Kind: "owl", Name: "Owl", Root: owlRoot}
}

func (owlVendor) ClientKey(request *http.Request) string { return request.Header.Get(owlKeyHeader) }

func (owlVendor) IsClient(http.Header) bool { return true }

func (owlVendor) WriteError(failure *fault.Error) json.RawMessage {
	return jsonbody.Encode(map[string]string{"trouble": failure.Error()})
}

func (owlVendor) WriteModel(model dialect.Model) json.RawMessage { return jsonbody.Encode(model.Name) }

func (owlVendor) WriteModels(models []dialect.Model) json.RawMessage {
	var names []string
	for _, model := range models {
		names = append(names, model.Name)
	}
	return jsonbody.Encode(map[string][]string{"owls": names})
}

func (owlVendor) UpstreamHeader(_ http.Header, key string) http.Header {
	return http.Header{owlKeyHeader: {key}}
}

func (owlVendor) ReplyHeader(http.Header) http.Header { return nil }

func (owlVendor) ReadModels(body []byte) []string {
	var list struct{ Owls []string }
	if err := json.Unmarshal(body, &list); err != nil {
		return nil
	}
	return list.Owls
}

func (owlVendor) SamplePath() string { return owlPath("MODEL", false) }

func (owlVendor) FitsPath(upstreamModel string) bool { return !strings.Contains(upstreamModel, "/") }

func (owlVendor) CutEndpoint(path string, _ url.Values) string {
	root, _, _ := strings.Cut(path, owlAsk)
	return root
}

type owlDialect struct{}

var _ dialect.Conversational = owlDialect{}

func (owlDialect) Vendor() dialect.Vendor { return owlVendor{} }

func (owlDialect) API() dialect.API { return dialect.API{Name: "owl", Title: "Owl"} }

func (owlDialect) Routes() []string { return []string{owlRoot + owlAsk + "*"} }

func (owlDialect) IsMadeFor(string) bool { return true }

func (owlDialect) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	target := strings.TrimPrefix(in.Path, owlRoot+owlAsk)
	model, streams := strings.CutSuffix(target, owlStreaming)
	request := &dialect.Request{Endpoint: "owl", Model: model, Streams: streams}
	request.Estimate = dialect.Tokens{Input: dialect.TokensIn(len(in.Body)), Output: dialect.DefaultOutputLimit}
	request.Forward = func(to dialect.Target) dialect.Outgoing {
		return dialect.Outgoing{Path: owlPath(to.Model, streams), Body: [][]byte{in.Body}}
	}
	request.Decode = func() (*dialect.Prompt, error) {
		prompt := &dialect.Prompt{Stream: streams}
		body := field.Read(in.Body, field.Exact)
		prompt.Say(dialect.User, dialect.Text(body.Get("say").Required().Text()))
		return body.Finish(prompt)
	}
	return request, nil
}

func owlPath(model string, streams bool) string {
	if streams {
		return owlAsk + model + owlStreaming
	}
	return owlAsk + model
}

func (owlDialect) WriteRequest(prompt *dialect.Prompt, to dialect.Target) (dialect.Outgoing, error) {
	body := jsonbody.Encode(map[string]string{"say": prompt.Messages[len(prompt.Messages)-1].Parts[0].Text})
	return dialect.Outgoing{Path: owlPath(to.Model, prompt.Stream), Body: [][]byte{body}}, nil
}

func (owlDialect) MeterReply(meter *dialect.Meter, body []byte) {
	meter.HasInput = jsonbody.ReadCount(&meter.Tokens.Input, jsonbody.View(body).Get("heard"))
	meter.HasOutput = jsonbody.ReadCount(&meter.Tokens.Output, jsonbody.View(body).Get("spoke"))
}

func (d owlDialect) MeterEvent(meter *dialect.Meter, event sse.Event) dialect.Role {
	d.MeterReply(meter, event.Data)
	if meter.HasOutput {
		return dialect.End
	}
	return dialect.Output
}

func (owlDialect) ReportsError(body []byte) bool { return jsonbody.View(body).Get("trouble").Exists() }

// Judge blames the key for a status at which the other dialects would blame the request.
func (owlDialect) Judge(_ int, body []byte) dialect.Problem {
	message := gjson.GetBytes(body, "trouble").Str
	if message == "unknown key" {
		return dialect.Problem{Blame: dialect.BlameKey, Message: message}
	}
	return dialect.Problem{Blame: dialect.BlameRequest, Message: message}
}

func (d owlDialect) IsOwnError(body []byte) bool { return d.ReportsError(body) }

func (d owlDialect) WriteError(failure *fault.Error) json.RawMessage {
	return d.Vendor().WriteError(failure)
}

func (d owlDialect) NewStream() dialect.StreamWriter {
	errorEvent := func(failure *fault.Error) sse.Event { return sse.New("", d.WriteError(failure)) }
	return dialect.PlainStream{PingEvent: sse.New("", []byte("{}")), ErrorEvent: errorEvent}
}

func (owlDialect) IsComplete(data []byte) bool { return jsonbody.IsObject(data) }

type owlReader struct{ emit dialect.Emit }

func (owlDialect) NewReader(emit dialect.Emit) dialect.AnswerReader { return owlReader{emit: emit} }

func (r owlReader) ReadReply(body []byte) {
	r.emit.Piece(dialect.TextDelta, gjson.GetBytes(body, "hoot").Str)
}

func (r owlReader) ReadEvent(event sse.Event) { r.ReadReply(event.Data) }

func (owlReader) Close() {}

type owlAnswer struct {
	Hoot  string `json:"hoot"`
	Heard int64  `json:"heard,omitempty"`
	Spoke int64  `json:"spoke,omitempty"`
}

func (owlDialect) WriteReply(reply *dialect.Reply) json.RawMessage {
	return jsonbody.Encode(owlAnswer{Hoot: reply.Parts[0].Text, Heard: reply.Usage.Input, Spoke: reply.Usage.Output})
}

type owlWriter struct{ emit func(sse.Event) }

func (owlDialect) NewWriter(_ dialect.Heading, emit func(sse.Event)) dialect.AnswerWriter {
	return owlWriter{emit: emit}
}

func (w owlWriter) Write(delta dialect.Delta) {
	w.emit(sse.New("", jsonbody.Encode(owlAnswer{Hoot: delta.Text})))
}

func (w owlWriter) End(_ dialect.Stop, used dialect.Usage) {
	w.emit(sse.New("", jsonbody.Encode(owlAnswer{Heard: used.Input, Spoke: used.Output})))
}
