package console

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
)

// ExampleModels are the models that the snippets name. Each is empty if no model of that API is offered.
type ExampleModels struct{ OpenAI, Anthropic string }

type clientSnippet struct{ client, file, code string }

// quoted makes a string that JSON, Python and TOML all read alike.
func quoted(text string) string {
	encoded, _ := json.Marshal(text) // Text always encodes.
	return string(encoded)
}

func shellQuoted(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

func clientSnippets(baseURL, key string, examples ExampleModels) []clientSnippet {
	openAI, anthropic := quoted(cmp.Or(examples.OpenAI, "MODEL")), cmp.Or(examples.Anthropic, "MODEL")
	const messages = `[{"role": "user", "content": "Hello"}]`
	path, body := "/v1/chat/completions", `{"model": `+openAI+`, "messages": `+messages+`}`
	if examples.OpenAI == "" && examples.Anthropic != "" {
		path, body = "/v1/messages", `{"model": `+quoted(anthropic)+`, "max_tokens": 1024, "messages": `+messages+`}`
	}
	return []clientSnippet{
		{"curl", "Shell", fmt.Sprintf(`curl %s \
  -H 'Authorization: Bearer %s' \
  -H 'Content-Type: application/json' \
  -d %s`, shellQuoted(baseURL+path), key, shellQuoted(body))},
		{"OpenAI SDK", "Python", fmt.Sprintf(`from openai import OpenAI

client = OpenAI(base_url=%s, api_key=%s)
reply = client.chat.completions.create(model=%s, messages=%s)
print(reply.choices[0].message.content)`, quoted(baseURL+"/v1"), quoted(key), openAI, messages)},
		{"Anthropic SDK", "Python", fmt.Sprintf(`from anthropic import Anthropic

client = Anthropic(base_url=%s, api_key=%s)
reply = client.messages.create(model=%s, max_tokens=1024, messages=%s)
print(reply.content[0].text)`, quoted(baseURL), quoted(key), quoted(anthropic), messages)},
		{"Claude Code", "Shell", fmt.Sprintf(`export ANTHROPIC_BASE_URL=%s
export ANTHROPIC_AUTH_TOKEN=%s
claude --model %s`, shellQuoted(baseURL), key, shellQuoted(anthropic))},
		{"Codex CLI", "~/.codex/config.toml", fmt.Sprintf(`# Before you start it: export STILE_API_KEY=%s
model = %s
model_provider = "stile"

[model_providers.stile]
name = "Stile"
base_url = %s
env_key = "STILE_API_KEY"
wire_api = "responses"`, key, openAI, quoted(baseURL+"/v1"))},
	}
}
