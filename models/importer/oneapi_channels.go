package importer

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/channel"
)

// vendorOf gives the API and the default address of a channel type, or false if Stile does not speak it. The two panels number the later types differently.
func vendorOf(channelType int64, newAPI bool) (kind channel.Kind, baseURL string, spoken bool) {
	switch {
	case channelType == 1:
		return channel.OpenAI, "https://api.openai.com", true
	case channelType == 14:
		return channel.Anthropic, "https://api.anthropic.com", true
	case channelType == azureType || channelType == 8 || (channelType == 50 && !newAPI):
		return channel.OpenAI, "", true
	case (channelType == 36 && !newAPI) || (channelType == 43 && newAPI):
		return channel.OpenAI, "https://api.deepseek.com", true
	default:
		return "", "", false
	}
}

// isNewAPI tells the fork by its soft deletion.
func (p *panelImport) isNewAPI() bool {
	return slices.ContainsFunc(p.tables["users"], func(row sourceRow) bool {
		_, has := row["deleted_at"]
		return has
	})
}

func (p *panelImport) importChannels() error {
	count, newAPI := p.count("Channels"), p.isNewAPI()
	return p.once("channels", count, []string{"id", "type", "created_time"}, func(row sourceRow) (int64, error) {
		item := phrase.New("Channel %s (%s)", row["id"], check.Clip(row["name"], 80))
		kind, baseURL, spoken := vendorOf(row.number("type"), newAPI)
		if row.isSoftDeleted() {
			p.skip(count, item, "It is deleted in the source.")
			return 0, nil
		} else if !spoken {
			p.skip(count, item, "Its type, %d, is not an OpenAI or Anthropic API that Stile knows.", row.number("type"))
			return 0, nil
		}
		input := channel.Input{
			Name: new(cmp.Or(check.Clip(row["name"], 80), row["id"])), Kind: &kind, BaseURL: new(cmp.Or(row["base_url"], baseURL)), Keys: new(channelKeys(row["key"])),
			Models: new(literalNames(row["models"])), ModelMap: &map[string]string{}, Priority: new(row.number("priority")),
		}
		if row["model_mapping"] != "" && json.Unmarshal([]byte(row["model_mapping"]), input.ModelMap) != nil {
			return 0, p.skipRefused(count, item, fault.Invalid("model_mapping", "This is not a JSON object of names."))
		}
		maps.DeleteFunc(*input.ModelMap, func(_, upstream string) bool { return upstream == "" })
		_, hasGroups := row["group"]
		closed := hasGroups && !slices.Contains(literalNames(row["group"]), defaultGroup)
		if closed || row.number("status") != sourceEnabled {
			input.Status = new(channel.Disabled)
		}
		if row.number("type") == azureType {
			addressAzure(&input)
		}
		added, err := p.insertChannel(item, row, input)
		if err != nil {
			return 0, p.skipRefused(count, item, err)
		}
		if row.number("type") == azureType {
			p.note(item, "Azure is called by deployment. If one is not named after its model, add it to the model map.")
		}
		if closed {
			p.note(item, "It was closed to the default group, so it arrives disabled.")
		}
		return added.ID, nil
	})
}

func channelKeys(text string) []string {
	var keys []string
	if json.Unmarshal([]byte(text), &keys) == nil {
		return keys
	}
	return strings.Split(text, "\n")
}

func (p *panelImport) ratios(option string) map[string]json.Number {
	ratios := map[string]json.Number{}
	if text := p.options[option]; text != "" && json.Unmarshal([]byte(text), &ratios) != nil {
		p.note(phrase.New("Option %s", option), "It could not be read, and was left out.")
		return nil
	}
	return ratios
}
