package console

import (
	"encoding/json"

	"github.com/stile-console/stile/views/ui"
)

// keyVariable is where a snippet finds a key that the page cannot show.
const keyVariable = "STILE_API_KEY"

// quoted makes a string that JSON, Python and TOML all read alike.
func quoted(text string) string {
	encoded, _ := json.Marshal(text) // Text always encodes.
	return string(encoded)
}

// snippetKey is the secret of a new key, or keyFromVariable.
type snippetKey string

const keyFromVariable snippetKey = ""

// inShell gives one word: a prefix and then the key. An unset variable stops the command.
func (k snippetKey) inShell(prefix string) string {
	if k == keyFromVariable {
		return `"` + prefix + "${" + keyVariable + `:?}"`
	}
	return ui.ShellWord(prefix + string(k))
}

// inPython gives an expression, and the import that it needs.
func (k snippetKey) inPython() (expression, imports string) {
	if k == keyFromVariable {
		return "os.environ[" + quoted(keyVariable) + "]", "import os\n"
	}
	return quoted(string(k)), ""
}

// inCodexConfig gives a line of a provider's table.
func (k snippetKey) inCodexConfig() string {
	if k == keyFromVariable {
		return "env_key = " + quoted(keyVariable)
	}
	return "experimental_bearer_token = " + quoted(string(k))
}
