package relay

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/channel"
)

const maxReasonLength = 300

func describe(status int, problem dialect.Problem) string {
	if isRedirect(status) {
		problem.Message = "redirects are not followed; check the base URL"
	}
	return fmt.Sprintf("HTTP %d: %s", status, cmp.Or(problem.Message, http.StatusText(status)))
}

// scrub takes the channel's keys out of what an upstream said.
func scrub(text []byte, credential *channel.Credential) []byte {
	var secrets []string
	for _, sibling := range credential.Upstream.Credentials {
		secrets = append(secrets, sibling.Secret)
	}
	return secret.NewRedactor(secrets).Redact(text)
}

// safeReason makes a failure fit to be stored and shown to root.
func safeReason(reason string, credential *channel.Credential) string {
	scrubbed := string(scrub([]byte(reason), credential))
	words := strings.Fields(check.Clip(scrubbed, 4*maxReasonLength))
	return check.Clip(strings.Join(words, " "), maxReasonLength)
}

// FaultOfWhole is for a sink that cannot pass on what Whole was given, since it has begun a stream.
func FaultOfWhole(d dialect.Dialect, status int, body []byte) *fault.Error {
	if status < http.StatusBadRequest {
		return errBroken
	}
	return refused(d.Judge(status, body))
}

// refused puts an upstream's own words in a fault.
func refused(problem dialect.Problem) *fault.Error {
	return fault.Invalid("", "The upstream refused this call: %s", check.Clip(problem.Message, maxReasonLength))
}
