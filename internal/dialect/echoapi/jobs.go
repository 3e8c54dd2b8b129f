package echoapi

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

const (
	pictureEdge    = 64
	tokensPerImage = 272
	maxImages      = 10
	maxQueryWords  = 50
)

// images answers with squares whose colour follows from the prompt.
func (x *exchange) images(event string) {
	prompt := x.body.Get("prompt").Str
	count := min(max(int(x.body.Get("n").Int()), 1), maxImages)
	usage := tokenUsage(len(strings.Fields(prompt)), count*tokensPerImage)
	picture := pictureOf(prompt)
	if x.streams {
		x.send(event+".partial_image", object{"b64_json": picture, "partial_image_index": 0})
		x.send(event+".completed", object{"b64_json": picture, "usage": usage})
		return
	}
	x.reply(object{"created": created, "data": slices.Repeat([]object{{"b64_json": picture}}, count), "usage": usage})
}

func pictureOf(prompt string) string {
	sum := crc32.ChecksumIEEE([]byte(prompt))
	shade := color.RGBA{R: uint8(sum), G: uint8(sum >> 8), B: uint8(sum >> 16), A: 0xff}
	var file bytes.Buffer
	square := image.NewPaletted(image.Rect(0, 0, pictureEdge, pictureEdge), color.Palette{shade})
	_ = png.Encode(&file, square) // A buffer takes all.
	return base64.StdEncoding.EncodeToString(file.Bytes())
}

func tokenUsage(input, output int) object {
	return object{"input_tokens": input, "output_tokens": output, "total_tokens": input + output}
}

// moderations flags an input that has the word "flagged".
func (x *exchange) moderations() {
	results := []object{}
	for _, input := range x.body.Get("input").Array() {
		flagged := strings.Contains(input.String(), "flagged")
		results = append(results, object{"flagged": flagged, "categories": object{"harassment": flagged}})
	}
	x.reply(object{"id": "modr-" + x.id, "model": x.model, "results": results})
}

type ranked struct {
	Index int     `json:"index"`
	Score float64 `json:"relevance_score"`
}

// rerank scores a document by the share of the query's words that it has.
func (x *exchange) rerank() {
	query := strings.SplitN(x.body.Get("query").Str, " ", maxQueryWords)
	results := []ranked{}
	tokens := 0
	for i, document := range x.body.Get("documents").Array() {
		text := cmp.Or(document.Str, document.Get("text").Str)
		tokens += len(query) + len(strings.Fields(text))
		results = append(results, ranked{Index: i, Score: shareIn(text, query)})
	}
	slices.SortStableFunc(results, func(a, b ranked) int { return cmp.Compare(b.Score, a.Score) })
	if top := x.body.Get("top_n"); top.Type == gjson.Number && top.Int() > 0 {
		results = results[:min(int64(len(results)), top.Int())]
	}
	x.reply(object{"id": x.id, "model": x.model, "results": results, "usage": object{"total_tokens": tokens}})
}

func shareIn(text string, words []string) float64 {
	found := 0
	for _, word := range words {
		if strings.Contains(text, word) {
			found++
		}
	}
	return float64(found) / float64(len(words))
}
