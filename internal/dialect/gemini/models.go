package gemini

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

type listedModel struct {
	Name        string   `json:"name"`
	BaseModelID string   `json:"baseModelId"`
	DisplayName string   `json:"displayName"`
	Methods     []method `json:"supportedGenerationMethods"`
}

type listedModels struct {
	Models []listedModel `json:"models"`
}

func listed(model dialect.Model) listedModel {
	return listedModel{
		Name: modelPrefix + model.Name, BaseModelID: model.Name, DisplayName: model.Name,
		Methods: []method{generate, countTokens},
	}
}

func (Vendor) WriteModel(model dialect.Model) json.RawMessage { return jsonbody.Encode(listed(model)) }

// WriteModels gives all on one page, whatever size the client asked for.
func (Vendor) WriteModels(models []dialect.Model) json.RawMessage {
	list := listedModels{Models: make([]listedModel, len(models))}
	for i, model := range models {
		list.Models[i] = listed(model)
	}
	return jsonbody.Encode(list)
}

// ReadModels leaves out the models that only embed or draw, since no route here could call them.
func (Vendor) ReadModels(body []byte) []string {
	generates := func(name gjson.Result) bool { return method(name.Str) == generate }
	var names []string
	for _, model := range gjson.GetBytes(body, "models").Array() {
		name := strings.TrimPrefix(model.Get("name").Str, modelPrefix)
		methods := model.Get("supportedGenerationMethods").Array()
		if name != "" && (len(methods) == 0 || slices.ContainsFunc(methods, generates)) {
			names = append(names, name)
		}
	}
	return names
}
