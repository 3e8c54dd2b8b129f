package relay

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/channel"
)

const (
	maxReasonLength = 300
	// maxRetoldLength has room for the figures that an upstream gives with a refusal.
	maxRetoldLength = 2000
)

func describe(status int, problem dialect.Problem) string {
	if isRedirect(status) {
		problem.Message = "redirects are not followed; check the base URL"
	}
	return fmt.Sprintf("HTTP %d: %s", status, cmp.Or(problem.Message, http.StatusText(status)))
}

// safeReason makes a failure fit to be stored and shown to root.
func safeReason(reason string, credential *channel.Credential) string {
	return scrubbed(reason, credential, maxReasonLength)
}

// scrubbed gives an upstream's words on one line of some length, without the channel's secrets.
func scrubbed(text string, credential *channel.Credential, length int) string {
	redacted := string(credential.Upstream.Redact([]byte(check.Clip(text, 8*length))))
	return check.Clip(strings.Join(strings.Fields(redacted), " "), length)
}

// Refused puts an upstream's own words in a fault.
func Refused(problem dialect.Problem) *fault.Error {
	return fault.Invalid("", "The upstream refused this call: %s", check.Clip(problem.Message, maxReasonLength))
}
