package responses

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// OpenAI encrypts its reasoning. Servers of open models give the text itself.
const (
	formEncrypted = "encrypted"
	formText      = "text"
)

// canRead also asks for the same key, since another account cannot decrypt reasoning.
func canRead(to dialect.Target, seal dialect.Seal) bool {
	return to.Made(seal) && (seal.Form != formEncrypted || seal.Key == to.Key())
}

// restore gives the item as the upstream needs it back.
func restore(seal dialect.Seal) item {
	restored := item{Type: "reasoning", ID: seal.ID, Summary: parts{}, Encrypted: seal.Data}
	if seal.Form == formText {
		restored.Content = parts{textPart("reasoning_text", seal.Text)}
	}
	return restored
}

// unseal gives a target its own reasoning back in place of an item that a translation made, or takes the item out.
func unseal(given gjson.Result, to dialect.Target) string {
	sealed := given.Get("encrypted_content").Str
	if !dialect.IsEnvelope(sealed) {
		return given.Raw
	}
	var own []string
	for _, seal := range to.Own(sealed, "") {
		if canRead(to, seal) {
			own = append(own, string(jsonbody.Encode(restore(seal))))
		}
	}
	return strings.Join(own, ",")
}
