package gemini

import (
	"cmp"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// modalities are the tokens of a list by modality that are not text.
type modalities struct{ audio, image int64 }

func readModalities(list gjson.Result) modalities {
	var found modalities
	for _, entry := range list.ForEach {
		switch entry.Get("modality").Str {
		case "AUDIO":
			jsonbody.ReadCount(&found.audio, entry.Get("tokenCount"))
		case "IMAGE":
			jsonbody.ReadCount(&found.image, entry.Get("tokenCount"))
		}
	}
	return found
}

// meterDetails reads what a usage object has beside its counts. What it leaves out erases nothing.
func meterDetails(known *dialect.Details, usage gjson.Result) {
	var prompt, cached, output modalities
	var tier, traffic string
	for name, value := range usage.ForEach {
		switch name.Str {
		case "promptTokensDetails":
			prompt = readModalities(value)
		case "cacheTokensDetails":
			cached = readModalities(value)
		case "candidatesTokensDetails":
			output = readModalities(value)
		case "serviceTier":
			tier = value.Str
		case "trafficType":
			traffic = value.Str
		}
	}
	if prompt != (modalities{}) {
		known.CacheReadAudio = cmp.Or(cached.audio, known.CacheReadAudio)
		known.InputAudio = prompt.audio - known.CacheReadAudio
		known.InputImage = prompt.image - cached.image
	}
	known.OutputAudio = max(known.OutputAudio, output.audio)
	known.OutputImage = max(known.OutputImage, output.image)
	compat.MeterService(&known.Service, cmp.Or(tier, traffic))
}

// searchesOf counts the queries of a candidate. Google does not bill an empty one.
func searchesOf(candidate gjson.Result) int64 {
	var searches int64
	for _, query := range candidate.Get("groundingMetadata.webSearchQueries").ForEach {
		if query.Str != "" {
			searches++
		}
	}
	return searches
}
