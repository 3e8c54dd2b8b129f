package compat

import (
	"encoding/json"
	"time"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// ModelList gives a vendor the list of models. It has the fields of both vendors, since they share its route.
type ModelList struct{}

type listedModel struct {
	ID          string    `json:"id"`
	Object      string    `json:"object"`
	Created     int64     `json:"created"`
	OwnedBy     string    `json:"owned_by"`
	Type        string    `json:"type"`
	DisplayName string    `json:"display_name"`
	CreatedAt   time.Time `json:"created_at"`
}

type listedModels struct {
	Object  string        `json:"object"`
	Data    []listedModel `json:"data"`
	HasMore bool          `json:"has_more"`
	FirstID *string       `json:"first_id"`
	LastID  *string       `json:"last_id"`
}

func listed(model dialect.Model) listedModel {
	return listedModel{
		ID: model.Name, Object: "model", Created: model.CreatedAt.Unix(), OwnedBy: "stile",
		Type: "model", DisplayName: model.Name, CreatedAt: model.CreatedAt.Truncate(time.Second),
	}
}

// WriteModel is for dialect.Vendor.
func (ModelList) WriteModel(model dialect.Model) json.RawMessage {
	return jsonbody.Encode(listed(model))
}

// WriteModels is for dialect.Vendor.
func (ModelList) WriteModels(models []dialect.Model) json.RawMessage {
	list := listedModels{Object: "list", Data: make([]listedModel, len(models))}
	for i, model := range models {
		list.Data[i] = listed(model)
	}
	if len(models) > 0 {
		list.FirstID = &models[0].Name
		list.LastID = &models[len(models)-1].Name
	}
	return jsonbody.Encode(list)
}

// ReadModels is for dialect.Vendor.
func (ModelList) ReadModels(body []byte) []string {
	var names []string
	for _, name := range gjson.GetBytes(body, "data.#.id").Array() {
		names = append(names, name.String())
	}
	return names
}
