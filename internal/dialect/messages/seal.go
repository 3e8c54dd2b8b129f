package messages

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// Each form of seal is the type of its block.
const (
	formThinking = "thinking"
	formRedacted = "redacted_thinking"
)

// restore gives the block as the upstream made it.
func restore(seal dialect.Seal) block {
	if seal.Form == formRedacted {
		return block{Type: formRedacted, Data: seal.Data}
	}
	return thinkingBlock(seal.Text, seal.Data)
}

// unseal gives a target its own thinking back in a message, and takes out any other's that a translation put there.
func unseal(message gjson.Result, to dialect.Target) string {
	content := message.Get("content")
	if !content.IsArray() || message.Get("role").Str != "assistant" {
		return message.Raw
	}
	changed := jsonbody.ChangeItems(content, func(given gjson.Result) string {
		signature := given.Get("signature").Str
		if !dialect.IsEnvelope(signature) {
			return given.Raw
		}
		var own []string
		for _, seal := range to.Own(signature, given.Get("thinking").Str) {
			own = append(own, string(jsonbody.Encode(restore(seal))))
		}
		return strings.Join(own, ",")
	})
	if changed == "[]" && content.Get("0").Exists() {
		// Claude refuses an empty message.
		return ""
	}
	return jsonbody.With(message.Raw, "content", changed)
}
