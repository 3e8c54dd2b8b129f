// Package images is OpenAI's Images API: generations and edits.
package images

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/formbody"
	"github.com/stile-console/stile/internal/dialect/job"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
)

const (
	maxImages = 10
	// tokensPerImage is held for each image that is made. GPT Image takes about 7,000 at high quality.
	tokensPerImage = 8000
)

// Dialect is the dialect.Dialect of Images.
type Dialect struct{ job.Streams }

var _ dialect.Streamer = Dialect{}

var (
	generations = compat.Endpoint{Name: "images", Path: "/images/generations"}
	edits       = compat.Endpoint{Name: "image_edits", Path: "/images/edits"}

	// The word image is not enough, since gpt-5-image and its like are conversations.
	names = job.NamesWith(
		`dall-?e`, `(chatgpt|gpt|qwen|glm|z|imagine|grok-2|echo)-image`, `imagen-`, `flux([^a-z]|$)`,
		`stable-diffusion`, `sdxl`, `seedream`, `cogview`, `kolors`)
)

func (Dialect) API() dialect.API { return dialect.API{Name: generations.Name, Title: "Images"} }

func (Dialect) Routes() []string { return []string{generations.Route(), edits.Route()} }

func (Dialect) IsMadeFor(model string) bool { return names.Fit(model) }

func (Dialect) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	reading, err := begin(in)
	if err != nil {
		return nil, err
	}
	count := max(reading.Count("n"), 1)
	reading.Streams = reading.Flag("stream")
	if count > maxImages {
		reading.Fail(fault.Invalid("n", "Ask for at most %d images in one call.", maxImages))
	}
	if count > 1 && reading.Streams {
		reading.Fail(fault.Invalid("n", "A stream ends with its first image. Ask for one, or do not stream."))
	}
	if svg := reading.Body.Value("svg"); svg.Type != gjson.Null {
		// It names a second model, whose tokens no rate of this one covers.
		reading.PaidTools = []dialect.Named{{Field: "svg", Value: check.Clip(svg.String(), 80)}}
	}
	prompt := dialect.TokensIn(len(reading.Text("prompt")))
	uploads := dialect.AttachmentTokens * countUploads(reading)
	reading.Estimate = dialect.Tokens{Input: prompt + uploads, Output: count * tokensPerImage}
	reading.Expected = dialect.Details{Images: count, InputImage: uploads, OutputImage: reading.Estimate.Output}
	reading.Job = &dialect.Job{Slow: true, Upgrades: readUpgrades(reading), Guess: guessFromPreviews(prompt)}
	return reading.Finish()
}

func begin(in dialect.Incoming) (*job.Reading, error) {
	switch {
	case !strings.HasSuffix(in.Path, edits.Path):
		return job.ReadJSON(generations, in)
	case formbody.IsForm(in.Header.Get("Content-Type")):
		return job.ReadForm(edits, in)
	default:
		return job.ReadJSON(edits, in)
	}
}

func countUploads(reading *job.Reading) int64 {
	if reading.Form != nil {
		return int64(len(reading.Form.Files("image")))
	}
	return jsonbody.View(reading.Body.Raw("images")).Get("#").Int()
}

type request struct {
	Model  string `json:"model"`
	Prompt string `json:"prompt"`
}

func (Dialect) WriteRequest(prompt *dialect.Prompt, to dialect.Target) (dialect.Outgoing, error) {
	return generations.Post(jsonbody.Encode(request{Model: to.Model, Prompt: prompt.Text()})), nil
}
