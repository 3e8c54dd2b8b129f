package console

import (
	"fmt"

	"github.com/stile-console/stile/models/suggest"
	"github.com/stile-console/stile/views/ui"
)

const helloMessages = `[{"role": "user", "content": "Hello"}]`

// snippet is text to paste, and where it goes: a shell, Python or a file.
type snippet struct{ place, code string }

// clientSetup has no snippets if no model is served that the client could call.
type clientSetup struct {
	client   string
	snippets []snippet
}

// connection is all that the snippets are written from.
type connection struct {
	baseURL string
	key     snippetKey
	models  suggest.Models
}

func (c connection) setups() []clientSetup {
	return []clientSetup{
		{"curl", c.curl()},
		{"OpenAI SDK", c.openAISDK()},
		{"Anthropic SDK", c.anthropicSDK()},
		{"Claude Code", c.claudeCode()},
		{"Codex CLI", c.codex()},
	}
}

func (c connection) curl() []snippet {
	var path, body string
	switch {
	case c.models.Chat != "":
		path = "/v1/chat/completions"
		body = fmt.Sprintf(`{"model": %s, "messages": %s}`, quoted(c.models.Chat), helloMessages)
	case c.models.Messages != "":
		path = "/v1/messages"
		model := quoted(c.models.Messages)
		body = fmt.Sprintf(`{"model": %s, "max_tokens": 1024, "messages": %s}`, model, helloMessages)
	case c.models.Responses != "":
		path = "/v1/responses"
		body = fmt.Sprintf(`{"model": %s, "input": "Hello"}`, quoted(c.models.Responses))
	default:
		return nil
	}
	code := fmt.Sprintf(`curl %s \
  -H %s \
  -H 'Content-Type: application/json' \
  -d %s`, ui.ShellWord(c.baseURL+path), c.key.inShell("Authorization: Bearer "), ui.ShellWord(body))
	return []snippet{{"Shell", code}}
}

func (c connection) openAISDK() []snippet {
	switch {
	case c.models.Chat != "":
		return c.python("openai", "OpenAI", "/v1", fmt.Sprintf(`reply = client.chat.completions.create(
    model=%s,
    messages=%s,
)
print(reply.choices[0].message.content)`, quoted(c.models.Chat), helloMessages))
	case c.models.Responses != "":
		return c.python("openai", "OpenAI", "/v1", fmt.Sprintf(`reply = client.responses.create(
    model=%s,
    input="Hello",
)
print(reply.output_text)`, quoted(c.models.Responses)))
	default:
		return nil
	}
}

func (c connection) anthropicSDK() []snippet {
	if c.models.Messages == "" {
		return nil
	}
	// A model that thinks puts a block without text first.
	return c.python("anthropic", "Anthropic", "", fmt.Sprintf(`reply = client.messages.create(
    model=%s,
    max_tokens=1024,
    messages=%s,
)
for block in reply.content:
    if block.type == "text":
        print(block.text)`, quoted(c.models.Messages), helloMessages))
}

func (c connection) python(module, class, root, call string) []snippet {
	key, imports := c.key.inPython()
	code := fmt.Sprintf(`%sfrom %s import %s

client = %[3]s(
    base_url=%s,
    api_key=%s,
)
%s`, imports, module, class, quoted(c.baseURL+root), key, call)
	return []snippet{{"Python", code}}
}

func (c connection) claudeCode() []snippet {
	if c.models.Messages == "" {
		return nil
	}
	// Claude Code would send the user's own key for Anthropic along.
	code := "unset ANTHROPIC_API_KEY\n"
	// These are set together or not at all. With the address alone, it would send the user's own login here.
	code += "export ANTHROPIC_BASE_URL=" + ui.ShellWord(c.baseURL) + " \\\n"
	code += "  ANTHROPIC_AUTH_TOKEN=" + c.key.inShell("") + "\n"
	for _, variable := range []struct{ name, value string }{
		{"ANTHROPIC_MODEL", c.models.Messages},
		{"ANTHROPIC_DEFAULT_HAIKU_MODEL", c.models.Aliases.Haiku},
		{"ANTHROPIC_DEFAULT_SONNET_MODEL", c.models.Aliases.Sonnet},
		{"ANTHROPIC_DEFAULT_OPUS_MODEL", c.models.Aliases.Opus},
		{"ANTHROPIC_DEFAULT_FABLE_MODEL", c.models.Aliases.Fable},
	} {
		code += "export " + variable.name + "=" + ui.ShellWord(variable.value) + "\n"
	}
	code += "claude"
	if !c.models.HasSafeguards() {
		code += " --permission-mode manual"
	}
	return []snippet{{"Shell", code}}
}

// codex gives a profile. Pasted into config.toml, its first keys would fall into whichever table ends that file.
func (c connection) codex() []snippet {
	if c.models.Responses == "" {
		return nil
	}
	// With no tier named, Codex asks some models for the dearer priority tier.
	profile := fmt.Sprintf(`model = %s
model_provider = "stile"
service_tier = "default"

[model_providers.stile]
name = "Stile"
base_url = %s
wire_api = "responses"
%s`, quoted(c.models.Responses), quoted(c.baseURL+"/v1"), c.key.inCodexConfig())
	return []snippet{{"~/.codex/stile.config.toml", profile}, {"Shell", "codex --profile stile"}}
}
