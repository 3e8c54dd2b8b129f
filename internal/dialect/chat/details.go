package chat

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// details puts OpenRouter's reasoning_details together again. A stream has each in pieces, with the signature last.
type details []*detail

type detail struct {
	// json is the first piece, with the members that later ones added. textField names the member that grows.
	json      string
	textField string
	text      strings.Builder
}

var textFields = map[string]string{"reasoning.text": "text", "reasoning.summary": "summary"}

func (d *details) add(pieces gjson.Result) {
	for _, piece := range pieces.Array() {
		if !piece.IsObject() || !gjson.Valid(piece.Raw) {
			continue
		}
		if len(*d) == 0 || !(*d)[len(*d)-1].isContinuedBy(piece) {
			*d = append(*d, &detail{json: strings.Clone(piece.Raw), textField: textFields[piece.Get("type").Str]})
		}
		open := (*d)[len(*d)-1]
		open.text.WriteString(piece.Get(open.textField).Str)
		if signature := piece.Get("signature"); signature.Str != "" {
			open.json = jsonbody.With(open.json, "signature", signature.Raw)
		}
	}
}

func (d *detail) isContinuedBy(piece gjson.Result) bool {
	first := gjson.Parse(d.json)
	return d.textField != "" && first.Get("signature").Str == "" &&
		first.Get("type").Str == piece.Get("type").Str && first.Get("index").Raw == piece.Get("index").Raw
}

func (d details) String() string {
	items := make([]string, len(d))
	for i, one := range d {
		items[i] = one.json
		if one.textField != "" {
			items[i] = jsonbody.With(one.json, one.textField, string(jsonbody.Encode(one.text.String())))
		}
	}
	return "[" + strings.Join(items, ",") + "]"
}
