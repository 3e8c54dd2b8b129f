package relay

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/jsonscan"
	"github.com/stile-console/stile/models/price"
)

const (
	defaultOutputLimit = 4096
	// attachmentTokens stands in for an image or a file, whose size in base64 says little about its cost.
	attachmentTokens = 1600
)

// request is what the relay must know of a body. The rest passes through as it came.
type request struct {
	fields
	model, routeKey, previousID string
	streams, stores             bool
	// streamOptions is set when the relay has to ask for usage that the client did not.
	streamOptions []byte
	estimate      price.Tokens
}

// fields reads the members of an object, and keeps the first failure.
type fields struct {
	body    []byte
	members []jsonscan.Member
	err     error
}

// newFields refuses a repeated name. Readers differ on which one counts, and some ignore case, so the upstream might act on another than was metered.
func newFields(body []byte, onLong func(name, text []byte)) (fields, error) {
	members, err := jsonscan.Object(body, onLong)
	if err != nil {
		return fields{}, fault.Invalid("", "The body is not valid JSON: %s.", err.Error())
	}
	seen := make(map[string]bool, len(members))
	for _, member := range members {
		folded := strings.ToLower(strings.ToUpper(member.Name))
		if seen[folded] {
			return fields{}, fault.Invalid(check.Clip(member.Name, 80), "This field is given twice.")
		}
		seen[folded] = true
	}
	return fields{body: body, members: members}, nil
}

func (f *fields) find(name string) (jsonscan.Member, bool) {
	for _, member := range f.members {
		if member.Name == name {
			return member, true
		} else if strings.EqualFold(member.Name, name) {
			f.fail(fault.Invalid(member.Name, "Write this field as %q.", name))
		}
	}
	return jsonscan.Member{}, false
}

func (f *fields) fail(err error) { f.err = cmp.Or(f.err, err) }

// get gives a value of one of the types, or null if there is none.
func (f *fields) get(name, wanted string, types ...gjson.Type) gjson.Result {
	member, _ := f.find(name)
	value := gjson.ParseBytes(f.body[member.Start:member.End])
	if value.Type != gjson.Null && wanted != "" && !slices.Contains(types, value.Type) {
		f.fail(fault.Invalid(name, "This must be a JSON %s.", wanted))
		return gjson.Result{}
	}
	return value
}

func (f *fields) flag(name string) bool {
	return f.get(name, "boolean", gjson.True, gjson.False).Bool()
}

func (f *fields) text(name string) string { return f.get(name, "string", gjson.String).Str }

func (f *fields) count(name string) int64 {
	return int64(math.Ceil(min(max(f.get(name, "number", gjson.Number).Num, 0), price.MaxTokens)))
}

func parseRequest(api *API, body []byte) (*request, error) {
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	textBytes := len(body)
	parsed, err := newFields(body, func(name, text []byte) {
		if isAttachment(name, text) {
			textBytes -= len(text) - min(len(text), attachmentTokens*bytesPerToken)
		}
	})
	if err != nil {
		return nil, err
	}
	r := &request{fields: parsed, estimate: price.Tokens{Input: tokensIn(textBytes)}}
	if r.model = r.text("model"); r.model == "" {
		r.fail(fault.Invalid("model", "This is required."))
	}
	r.routeKey = cmp.Or(r.get("prompt_cache_key", "").Str, r.get("metadata", "").Get("user_id").Str)
	if r.flag("background") {
		r.fail(fault.Invalid("background", "Background responses report no usage, so they cannot be relayed."))
	}
	if api.generates {
		r.streams = r.flag("stream")
		limit := max(r.count("max_tokens"), r.count("max_completion_tokens"), r.count("max_output_tokens"))
		r.estimate.Output = cmp.Or(limit, defaultOutputLimit) * max(r.count("n"), 1)
	}
	if api == ChatCompletions && r.streams {
		r.askForUsage()
	}
	if api == Responses {
		r.previousID, r.stores = r.text("previous_response_id"), r.get("store", "").Type != gjson.False
		if r.get("conversation", "").Type != gjson.Null {
			r.fail(fault.Invalid("conversation", "Stored conversations belong to the upstream account, so they cannot be relayed. Use previous_response_id."))
		}
	}
	return r, r.err
}

// isAttachment tells base64 from text.
func isAttachment(name, text []byte) bool {
	switch string(name) {
	case "url", "image_url", "data", "file_data":
		return bytes.IndexByte(text, ' ') < 0
	default:
		return false
	}
}

func (r *request) askForUsage() {
	given := cmp.Or(r.get("stream_options", "").Raw, "null")
	if given == "null" {
		r.streamOptions = []byte(`{"include_usage":true}`)
		return
	}
	options, err := newFields([]byte(given), nil)
	if err == nil && !options.flag("include_usage") {
		r.streamOptions, err = sjson.SetBytes(options.body, "include_usage", true)
	}
	r.fail(fault.Blame("stream_options", cmp.Or(err, options.err)))
}

// pieces gives the body for an upstream, without copying it.
func (r *request) pieces(upstreamModel string) [][]byte {
	var pieces [][]byte
	from, options := 0, r.streamOptions
	for _, member := range r.members {
		var value []byte
		switch {
		case member.Name == "model" && upstreamModel != r.model:
			value, _ = json.Marshal(upstreamModel) // Text always encodes.
		case member.Name == "stream_options" && options != nil:
			value, options = options, nil
		default:
			continue
		}
		pieces, from = append(pieces, r.body[from:member.Start], value), member.End
	}
	if end := r.members[len(r.members)-1].End; options != nil {
		pieces, from = append(pieces, r.body[from:end], []byte(`,"stream_options":`), options), end
	}
	return append(pieces, r.body[from:])
}
