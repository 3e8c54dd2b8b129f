package compat

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
)

// maxExtras bounds the models, and the services, that one request may name.
const maxExtras = 64

var (
	// modelLists are the fields in which OpenRouter, Anthropic and LiteLLM take models to fall back on.
	modelLists = []string{"models", "fallbacks", "context_window_fallbacks", "content_policy_fallbacks"}
	// paidTools are billed by the image or the hour, and show in no usage.
	paidTools = []string{"image_generation", "code_interpreter"}
)

// extras gathers what a request asks for beyond its model's tokens.
type extras struct {
	request *dialect.Request
	body    *jsonbody.Object
}

func readExtras(body *jsonbody.Object, request *dialect.Request) {
	e := extras{request: request, body: body}
	for _, field := range dialect.ServiceFields {
		e.readService(field, field, jsonbody.View(body.Raw(field)))
	}
	for _, field := range modelLists {
		e.readModels(field, jsonbody.View(body.Raw(field)), maxTextDepth)
	}
	e.readTools(jsonbody.View(body.Raw("tools")))
	input := body.Raw("input")
	if !jsonbody.MayHaveText(input, "additional_tools") {
		return
	}
	for _, item := range jsonbody.View(input).ForEach {
		for name, value := range item.ForEach {
			if strings.EqualFold(name.Str, "tools") {
				e.readTools(value)
			}
		}
	}
}

// readService notes what one of dialect.ServiceFields asks for. Any other name passes.
func (e extras) readService(field, name string, value gjson.Result) {
	if !containsFold(dialect.ServiceFields, name) {
		return
	}
	// On the route of speech, speed is a number and says how fast the voice is.
	if name == "speed" && value.Type == gjson.Number {
		return
	}
	asked := dialect.Service{
		Named:    dialect.Named{Field: field, Value: strings.Clone(value.String())},
		IsRegion: strings.EqualFold(name, dialect.RegionField),
	}
	if asked.Value == "" || asked.Name() == dialect.Standard || slices.Contains(e.request.Services, asked) {
		return
	}
	if e.hasRoom(field, len(e.request.Services)) {
		e.request.Services = append(e.request.Services, asked)
	}
}

// readModels takes a name, or lists and objects of them. An object may also choose a service for its model.
func (e extras) readModels(field string, value gjson.Result, depthLeft int) {
	if value.Type == gjson.String || (value.Type == gjson.JSON && depthLeft == 0) {
		e.note(&e.request.OtherModels, field, value.String())
		return
	}
	if value.Type != gjson.JSON {
		return
	}
	for name, inner := range value.ForEach {
		e.readService(field, name.Str, inner)
		if value.IsArray() || strings.EqualFold(name.Str, "model") || isListOfNames(inner) {
			e.readModels(field, inner, depthLeft-1)
		}
	}
}

func isListOfNames(value gjson.Result) bool {
	return value.IsArray() && value.Get("0").Type == gjson.String
}

// readTools goes through every member, since upstreams differ on which of two with one name counts.
func (e extras) readTools(tools gjson.Result) {
	for _, tool := range tools.ForEach {
		for name, value := range tool.ForEach {
			switch {
			case strings.EqualFold(name.Str, "model") && value.Type == gjson.String:
				e.note(&e.request.OtherModels, "tools", value.Str)
			case strings.EqualFold(name.Str, "type") && slices.Contains(paidTools, value.Str):
				e.note(&e.request.PaidTools, "tools", value.Str)
			}
		}
	}
}

func (e extras) note(list *[]dialect.Named, field, value string) {
	named := dialect.Named{Field: field, Value: value}
	if slices.Contains(*list, named) || !e.hasRoom(field, len(*list)) {
		return
	}
	named.Value = strings.Clone(value)
	*list = append(*list, named)
}

func (e extras) hasRoom(field string, listed int) bool {
	if listed == maxExtras {
		e.body.Fail(fault.Invalid(field, "List at most %d.", maxExtras))
	}
	return listed < maxExtras
}
