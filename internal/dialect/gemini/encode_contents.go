package gemini

import (
	"cmp"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
)

// encodeModelTurn puts each signature back on a part of the kind that bore it.
func encodeModelTurn(said []dialect.Part, traits catalogue.Traits) content {
	var parts, last []part
	// waiting has the signatures for the next text and the next call.
	waiting := map[string]string{}
	for _, one := range said {
		switch {
		case one.Kind == dialect.TextPart:
			parts = append(parts, part{Text: &one.Text, Signature: waiting[formText]})
			delete(waiting, formText)
		case one.Kind == dialect.CallPart:
			call := callPart(idFor(one.Call.ID, traits), one.Call.Tool.Name, one.Call.Arguments)
			call.Signature = waiting[formCall]
			delete(waiting, formCall)
			parts = append(parts, call)
		case one.Seal.Form == formThought:
			parts = append(parts, part{Text: &one.Seal.Text, Thought: true, Signature: one.Seal.Data})
		case one.Seal.Form == formAlone:
			last = append(last, part{Text: new(""), Signature: one.Seal.Data})
		default:
			waiting[one.Seal.Form] = one.Seal.Data
		}
	}
	// One that came within a text follows it.
	if text := slices.IndexFunc(parts, func(one part) bool { return one.Text != nil && !one.Thought }); text >= 0 {
		parts[text].Signature = cmp.Or(parts[text].Signature, waiting[formText])
	}
	first := slices.IndexFunc(parts, func(one part) bool { return one.Call != nil })
	if first >= 0 && traits.SignsCalls {
		parts[first].Signature = cmp.Or(parts[first].Signature, foreignCall)
	}
	return content{Role: modelRole, Parts: append(parts, last...)}
}

// idFor leaves the id out for older models, at which Vertex refuses it. Results are in the order of their calls.
func idFor(id string, traits catalogue.Traits) string {
	if traits.SignsCalls {
		return id
	}
	return ""
}

func encodeUserTurn(said []dialect.Part, traits catalogue.Traits) content {
	var results, others []part
	for _, one := range said {
		if one.Kind != dialect.ResultPart {
			others = append(others, encodeTextOrMedia(one))
			continue
		}
		response := encodeResult(one.Result, traits)
		for _, media := range one.Result.Media() {
			if encoded := encodeTextOrMedia(media); traits.SignsCalls && encoded.Inline != nil {
				response.Parts = append(response.Parts, encoded)
			} else {
				others = append(others, encoded)
			}
		}
		results = append(results, part{Response: response})
	}
	return content{Role: "user", Parts: append(results, others...)}
}

func encodeResult(result *dialect.Result, traits catalogue.Traits) *functionResponse {
	name := "output"
	if result.IsError {
		name = "error"
	}
	return &functionResponse{
		ID: idFor(result.CallID, traits), Name: result.Name, Response: map[string]string{name: result.Text()},
	}
}

func encodeTextOrMedia(given dialect.Part) part {
	media := given.Media
	switch {
	case media == nil:
		return textPart(given.AsUserText())
	case media.URL == "":
		return part{Inline: &blob{Type: media.Type, Data: media.Data}}
	case !strings.HasSuffix(media.Type, "/"):
		return part{File: &fileData{Type: media.Type, URI: media.URL}}
	}
	// The API wants a type, though it reads an image of any.
	guessed := typeByName(media.URL)
	if !strings.HasPrefix(guessed, media.Type) {
		guessed = "image/jpeg"
	}
	return part{File: &fileData{Type: guessed, URI: media.URL}}
}
