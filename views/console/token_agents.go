package console

import (
	"fmt"

	"github.com/stile-console/stile/views/ui"
)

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
	if !c.models.HasSafeguards {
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

// geminiSettings names the kind of auth, since Gemini CLI infers one from a base URL that it then refuses.
// The override sends its side calls, such as those that compress the history, to the same model.
// The resolution keeps it from asking for a newer model in place of one whose name it knows.
const geminiSettings = `{
  "security": {"auth": {"selectedType": "gemini-api-key"}},
  "experimental": {"dynamicModelConfiguration": true},
  "modelConfigs": {
    "modelIdResolutions": {%[1]s: {"default": %[1]s, "contexts": []}},
    "customOverrides": [
      {"match": {"overrideScope": "core"}, "modelConfig": {"model": "${GEMINI_MODEL}"}}
    ]
  }
}`

// geminiCLI gives it a home of its own. In the usual one, a login with Google would win over the key.
func (c connection) geminiCLI() []snippet {
	if c.models.Gemini == "" {
		return nil
	}
	// These are set together or not at all. With the address alone, it would send the user's own key here.
	code := "export GOOGLE_GEMINI_BASE_URL=" + ui.ShellWord(c.baseURL) + " \\\n"
	code += "  GEMINI_API_KEY=" + c.key.inShell("") + "\n"
	code += "export GEMINI_MODEL=" + ui.ShellWord(c.models.Gemini) + "\n"
	code += `GEMINI_CLI_HOME="$HOME/.gemini-stile" gemini`
	settings := fmt.Sprintf(geminiSettings, quoted(c.models.Gemini))
	return []snippet{{"~/.gemini-stile/.gemini/settings.json", settings}, {"Shell", code}}
}
