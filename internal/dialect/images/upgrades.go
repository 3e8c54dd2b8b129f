package images

import (
	"slices"
	"strconv"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/job"
)

// plainEdge is the side of the square image that list prices start from.
const plainEdge = 1024

// choice is a field by which some upstream charges more for an image.
type choice struct {
	field   string
	isPlain func(value string) bool
}

// choices has OpenAI's fields, and then those of servers that follow it.
var choices = []choice{
	{"size", isPlainSize},
	{"quality", oneOf("auto", "standard", "low", "medium")},
	{"input_fidelity", oneOf("low")},
	{"complexity", oneOf("low")},
	{"output_format", oneOf("png", "jpeg", "jpg", "webp")},
	{"image_size", isPlainSize},
	{"resolution", oneOf("1k")},
	{"width", isPlainEdge},
	{"height", isPlainEdge},
	{"steps", oneOf()},
	{"num_inference_steps", oneOf()},
}

func readUpgrades(reading *job.Reading) []dialect.Named {
	var upgrades []dialect.Named
	for _, one := range choices {
		value := reading.Body.Value(one.field).String()
		if value != "" && !one.isPlain(strings.ToLower(value)) {
			upgrades = append(upgrades, dialect.Named{Field: one.field, Value: check.Clip(value, 80)})
		}
	}
	return upgrades
}

func oneOf(plain ...string) func(string) bool {
	return func(value string) bool { return slices.Contains(plain, value) }
}

func isPlainSize(size string) bool {
	width, height, _ := strings.Cut(size, "x")
	return size == "auto" || size == "1k" || (isPlainEdge(width) && isPlainEdge(height))
}

func isPlainEdge(edge string) bool {
	pixels, err := strconv.Atoi(edge)
	return err == nil && pixels > 0 && pixels <= plainEdge
}
