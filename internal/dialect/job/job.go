// Package job holds what OpenAI's routes beside conversations and embeddings share. See dialect.Job.
package job

import (
	"encoding/json"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
	"github.com/stile-console/stile/internal/fault"
)

// Dialect gives a dialect the methods that are the same for all of these routes.
type Dialect struct{ compat.Replies }

func (Dialect) Vendor() dialect.Vendor { return openai.Vendor{} }

func (d Dialect) WriteError(failure *fault.Error) json.RawMessage {
	return d.Vendor().WriteError(failure)
}

// SharesModels is for dialect.ModelSharer.
func (Dialect) SharesModels() {}

// Names fits the models whose name has a word that begins with one of some patterns.
type Names struct{ pattern *regexp.Regexp }

// NamesWith makes Names of patterns in lower case.
func NamesWith(patterns ...string) Names {
	return Names{regexp.MustCompile(`(^|[^a-z])(` + strings.Join(patterns, "|") + `)`)}
}

// Fit is for a dialect's IsMadeFor. Gemini draws and speaks in conversations, so no name of its fits.
func (n Names) Fit(model string) bool {
	name := strings.ToLower(model)
	return !strings.Contains(name, "gemini") && n.pattern.MatchString(name)
}

// LacksList reports a body that is a failure, or has none of the lists in which a reply has its results.
func LacksList(body []byte, names ...string) bool {
	reply := jsonbody.View(body)
	for _, name := range names {
		if reply.Get(name).IsArray() {
			return compat.HasError(reply)
		}
	}
	return true
}

// MeterOutput reads the usage of a route whose output is by far the larger part, so that a total is all output.
func MeterOutput(meter *dialect.Meter, usage gjson.Result) {
	compat.MeterUsage(meter, usage)
	meter.Tokens.Output = max(meter.Tokens.Output, meter.Total)
}

// ByLength is the Job of a route that reads text and makes none, whose tokens the request's length tells.
func ByLength(tokens int64) *dialect.Job {
	estimate := dialect.Count{Tokens: dialect.Tokens{Input: tokens}}
	return &dialect.Job{Guess: func(*dialect.Meter) dialect.Count { return estimate }}
}
