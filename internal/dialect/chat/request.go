// Package chat is OpenAI's Chat Completions API.
package chat

import (
	"encoding/json"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
	"github.com/stile-console/stile/internal/fault"
)

// Dialect is the dialect.Conversational of Chat Completions.
type Dialect struct{ compat.Replies }

var _ dialect.Conversational = Dialect{}

var endpoint = compat.Endpoint{Name: "chat", Path: "/chat/completions", Generates: true}

func (Dialect) Vendor() dialect.Vendor { return openai.Vendor{} }

func (Dialect) API() dialect.API { return dialect.API{Name: endpoint.Name, Title: "Chat Completions"} }

func (d Dialect) WriteError(failure *fault.Error) json.RawMessage {
	return d.Vendor().WriteError(failure)
}

func (Dialect) Routes() []string { return []string{endpoint.Route()} }

// IsMadeFor claims no model, since this is the vendor's first dialect and so takes all that no other claims.
func (Dialect) IsMadeFor(string) bool { return false }

func (Dialect) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	reading, err := endpoint.Read(in)
	if err != nil {
		return nil, err
	}
	reading.Decode = func() (*dialect.Prompt, error) { return decode(reading.Body.Bytes()) }
	reading.SearchField = searchField(reading.Body)
	reading.FindEnvelopes("messages", unseal)
	if !reading.Streams {
		return reading.Finish()
	}
	options, err := askForUsage(reading.Body.Value("stream_options"))
	reading.Body.Fail(fault.Blame("stream_options", err))
	if options != nil {
		reading.Edits = append(reading.Edits, jsonbody.Edit{Name: "stream_options", Value: options})
		reading.HidesUsage = true
	}
	return reading.Finish()
}

// askForUsage gives the stream options with which the upstream reports usage, or nil if the client's do so already.
func askForUsage(given gjson.Result) ([]byte, error) {
	if given.Type == gjson.Null {
		return []byte(`{"include_usage":true}`), nil
	}
	options, err := jsonbody.Parse([]byte(given.Raw), nil)
	if err != nil {
		return nil, err
	}
	asked := options.Flag("include_usage")
	if err := options.Err(); err != nil {
		return nil, err
	}
	if asked {
		return nil, nil
	}
	return sjson.SetBytes([]byte(given.Raw), "include_usage", true)
}

// searchField finds OpenAI's and OpenRouter's ways to have a model search before it answers.
func searchField(body *jsonbody.Object) string {
	if body.Value("web_search_options").IsObject() {
		return "web_search_options"
	}
	for _, plugin := range body.Value("plugins").ForEach {
		if plugin.Get("id").Str == "web" && plugin.Get("enabled").Type != gjson.False {
			return "plugins"
		}
	}
	return ""
}
