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

const maxReasonLength = 300

func describe(status int, problem dialect.Problem) string {
	if isRedirect(status) {
		problem.Message = "redirects are not followed; check the base URL"
	}
	return fmt.Sprintf("HTTP %d: %s", status, cmp.Or(problem.Message, http.StatusText(status)))
}

// safeReason makes a failure fit to be stored and shown to root.
func safeReason(reason string, credential *channel.Credential) string {
	scrubbed := string(credential.Upstream.Redact([]byte(check.Clip(reason, 8*maxReasonLength))))
	words := strings.Fields(scrubbed)
	return check.Clip(strings.Join(words, " "), maxReasonLength)
}

// Refused puts an upstream's own words in a fault.
func Refused(problem dialect.Problem) *fault.Error {
	return fault.Invalid("", "The upstream refused this call: %s", check.Clip(problem.Message, maxReasonLength))
}
