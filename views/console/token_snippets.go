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
		{"Gemini CLI", c.geminiCLI()},
	}
}

func (c connection) curl() []snippet {
	var path, body string
	switch {
	case c.models.Chat != "":
		path = "/v1/chat/completions"
		body = fmt.Sprintf(`{"model": %s, "messages": %s}`, quoted(c.models.Chat), helloMessages)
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
