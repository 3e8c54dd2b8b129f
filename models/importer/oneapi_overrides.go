package importer

import (
	"encoding/json"
	"strings"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/channel"
)

const (
	azureType = 3
	azureRoot = "/openai/v1"
)

// addressAzure turns the resource's address, which is what both panels store, into that of its v1 API.
func addressAzure(input *channel.Input) {
	input.Auth = new(channel.APIKeyAuth)
	if resource := strings.TrimRight(*input.BaseURL, "/"); resource != "" {
		input.BaseURL = new(strings.TrimSuffix(resource, azureRoot) + azureRoot)
	}
}

// insertChannel adds a channel with its proxy and overrides. If Stile cannot take those, it adds the channel
// without them but disabled, since its calls would no longer be the same.
func (p *panelImport) insertChannel(item phrase.Message, row sourceRow, plain channel.Input) (channel.Channel, error) {
	var added channel.Channel
	whole, err := withOverrides(row, plain)
	if err == nil {
		added, err = p.Channels.Insert(p.tx, whole)
	}
	refusal := fault.From(err)
	if refusal == nil {
		return added, err
	}
	plain.Status = new(channel.Disabled)
	added, err = p.Channels.Insert(p.tx, plain)
	if err != nil {
		return added, err
	}
	p.note(item, "It arrives disabled, without its proxy and overrides (%s): %s", refusal.Field, refusal.Message)
	return added, nil
}

// withOverrides adds new-api's proxy, header override and parameter override.
func withOverrides(row sourceRow, input channel.Input) (channel.Input, error) {
	var setting struct {
		Proxy string `json:"proxy"`
	}
	if row["setting"] != "" && json.Unmarshal([]byte(row["setting"]), &setting) != nil {
		return input, errNoEqual("setting")
	}
	headers, err := channel.ParseHeaders(row["header_override"])
	if err != nil {
		return input, err
	}
	for _, value := range headers {
		// new-api fills in placeholders such as {api_key}.
		if strings.Contains(value, "{") {
			return input, errNoEqual("header_override")
		}
	}
	values, err := channel.ParseBodyValues(row["param_override"])
	if err != nil {
		return input, err
	}
	// This is new-api's list of conditional edits, and no field.
	if values["operations"] != nil {
		return input, errNoEqual("param_override")
	}
	input.ProxyURL, input.Headers, input.BodySet = &setting.Proxy, &headers, &values
	return input, nil
}

func errNoEqual(column string) error { return fault.Invalid(column, "Stile has no equal of this.") }
