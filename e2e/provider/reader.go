package provider

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// reader fills a Request, and keeps the first reason to refuse it.
type reader struct {
	Request
	model   Model
	seals   *seals
	message int
	refusal *Failure
}

// fields are the members of an object that are not null.
type fields map[string]gjson.Result

func (f fields) has(name string) bool { return f[name].Exists() }

// require refuses the request unless a rule holds.
func (in *reader) require(holds bool, format string, arguments ...any) {
	if !holds && in.refusal == nil {
		in.refusal = &Failure{Status: http.StatusBadRequest, Message: fmt.Sprintf(format, arguments...)}
	}
}

func (in *reader) refuse(format string, arguments ...any) { in.require(false, format, arguments...) }

var snakeJoint = regexp.MustCompile(`_[a-z]`)

func camelCase(name string) string {
	return snakeJoint.ReplaceAllStringFunc(name, func(joint string) string { return strings.ToUpper(joint[1:]) })
}

// object reads an object that may have only the fields named. A name that ends in "!" is required.
func (in *reader) object(value gjson.Result, what, names string) fields {
	in.require(!value.Exists() || value.IsObject(), "%s must be an object", what)
	known := strings.Fields(names)
	found := fields{}
	value.ForEach(func(key, member gjson.Result) bool {
		name := key.Str
		if in.API == Gemini {
			name = camelCase(name)
		}
		isKnown := slices.Contains(known, name) || slices.Contains(known, name+"!")
		in.require(isKnown, "%s: unknown field %s", what, name)
		in.require(!found.has(name), "%s: %s is given twice", what, name)
		if member.Type != gjson.Null {
			found[name] = member
		}
		return true
	})
	for _, name := range known {
		name, isRequired := strings.CutSuffix(name, "!")
		in.require(!isRequired || !value.Exists() || found.has(name), "%s: %s is required", what, name)
	}
	return found
}

func (in *reader) oneOf(value gjson.Result, what, allowed string) string {
	in.require(slices.Contains(strings.Fields(allowed), value.Str), "%s cannot be %s", what, value.Raw)
	return value.Str
}

func (in *reader) text(value gjson.Result, what string) string {
	in.require(value.Type == gjson.String, "%s must be a string", what)
	return value.Str
}

func (in *reader) add(part Part) {
	part.message = in.message
	in.Parts = append(in.Parts, part)
}

func (in *reader) addText(kind Kind, text string) {
	if text != "" {
		in.add(Part{Kind: kind, Text: text})
	}
}

// addResult joins a result's texts, and puts its media after it.
func (in *reader) addResult(result Part, content []Part) {
	var texts []string
	var media []Part
	for _, part := range content {
		if part.Kind == Image || part.Kind == File {
			media = append(media, part)
		} else {
			texts = append(texts, part.Text)
		}
	}
	result.Kind = ToolResult
	result.Text = strings.Join(texts, "\n")
	in.add(result)
	for _, part := range media {
		part.isInResult = true
		in.add(part)
	}
}

func (in *reader) readSampling(temperature, topP gjson.Result, highest float64) {
	if temperature.Exists() {
		in.Temperature = &temperature.Num
		in.require(temperature.Num >= 0 && temperature.Num <= highest, "temperature is out of range")
		in.require(temperature.Num == 1 || !in.model.RefusesSampling, "this model does not support temperature")
	}
	in.require(!topP.Exists() || topP.Num == 1 || !in.model.RefusesSampling, "this model does not support top_p")
}

func (in *reader) readStops(stops gjson.Result, most int) {
	for _, stop := range stops.Array() {
		in.Stops = append(in.Stops, stop.Str)
	}
	in.require(len(in.Stops) <= most, "at most %d stop sequences", most)
}

func dataURL(mediaType, data string) string { return "data:" + mediaType + ";base64," + data }
