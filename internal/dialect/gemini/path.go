package gemini

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
)

// method is what a call asks of a model. It ends the path, after a colon.
type method string

const (
	generate       method = "generateContent"
	streamGenerate method = "streamGenerateContent"
	countTokens    method = "countTokens"
)

const (
	// modelPrefix makes a model's name into the name of a resource.
	modelPrefix = "models/"
	routePrefix = root + "/" + modelPrefix
	// stablePrefix is where the Go SDK calls by default.
	stablePrefix = "/v1/" + modelPrefix
)

// readPath splits at the last colon, since a model's name may have others.
func readPath(path string) (model string, asked method, found bool) {
	rest, found := strings.CutPrefix(path, routePrefix)
	if !found {
		rest, found = strings.CutPrefix(path, stablePrefix)
	}
	colon := strings.LastIndexByte(rest, ':')
	if !found || colon <= 0 {
		return "", "", false
	}
	asked = method(rest[colon+1:])
	return rest[:colon], asked, slices.Contains([]method{generate, streamGenerate, countTokens}, asked)
}

func generating(streams bool) method {
	if streams {
		return streamGenerate
	}
	return generate
}

// address keeps the model within one segment of the path, and takes nothing from the client's query.
// That may hold the client's key, or a mask of fields that would hide the usage.
func address(upstreamModel string, asked method) dialect.Outgoing {
	segment := url.PathEscape(strings.TrimPrefix(upstreamModel, modelPrefix))
	to := dialect.Outgoing{Path: "/" + modelPrefix + strings.ReplaceAll(segment, ":", "%3A") + ":" + string(asked)}
	if asked == streamGenerate {
		to.Query = "alt=sse"
	}
	return to
}

func (Vendor) SamplePath() string { return address("MODEL", generate).Path }

func (Vendor) FitsPath(upstreamModel string) bool {
	segments := strings.Split(strings.ReplaceAll(upstreamModel, `\`, "/"), "/")
	return !slices.Contains(segments, "..") && !slices.Contains(segments, ".")
}

var endpointPattern = regexp.MustCompile(
	`^(.*?)/models/.+(?::|%3[aA])(?:generateContent|streamGenerateContent|countTokens)$|^(.*/v1beta)/models$`)

func (Vendor) CutEndpoint(path string, query url.Values) string {
	match := endpointPattern.FindStringSubmatch(path)
	if match == nil {
		return path
	}
	query.Del("alt")
	query.Del("key")
	return match[1] + match[2]
}
