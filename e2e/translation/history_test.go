package translation

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/provider"
)

var (
	systemTags  = regexp.MustCompile(`(?s)^(.*?)\s*<system>\s*(.*?)\s*</system>$`)
	schemaAtEnd = regexp.MustCompile(`\{.*\}$`)
)

// requireHistory holds what an upstream read to what the client sent, but for what the upstream's API cannot say.
func requireHistory(t *testing.T, sent []provider.Part, request provider.Request) {
	t.Helper()
	want := slices.Clone(sent)
	for i, part := range want {
		if part.IsError && (request.API == provider.Chat || request.API == provider.Responses) {
			want[i] = result(part.Call, "Error: "+part.Text)
		}
	}
	got := joinTexts(request.Parts)
	require.Equal(t, provider.Transcript(joinTexts(want)), provider.Transcript(got), request.Body.Raw)
}

// meaningOf reads as a model would what the relay had to put into words.
func meaningOf(request provider.Request) provider.Request {
	var parts []provider.Part
	for i, part := range request.Parts {
		tagged := systemTags.FindStringSubmatch(part.Text)
		schema := schemaAtEnd.FindString(part.Text)
		lacksSchemas := provider.ModelNamed(request.Model).RefusesSchema && request.Format == provider.AnyJSON
		switch {
		case part.Kind == provider.SystemText && schema != "" && lacksSchemas:
			request.Format = provider.Canonical(schema)
		case part.Kind == provider.UserText && tagged != nil:
			if tagged[1] != "" {
				parts = append(parts, user(tagged[1]))
			}
			parts = append(parts, system(tagged[2]))
		case request.API != provider.Chat || !isCaption(request.Parts, i):
			parts = append(parts, part)
		}
	}
	request.Parts = parts
	return request
}

// isCaption finds the text that ties an image to its result, since a result of Chat Completions holds none.
func isCaption(parts []provider.Part, at int) bool {
	if at == 0 || at == len(parts)-1 {
		return false
	}
	before, text, next := parts[at-1], parts[at], parts[at+1]
	isBetween := before.Kind == provider.ToolResult && text.Kind == provider.UserText && next.Kind == provider.Image
	return isBetween && strings.Contains(text.Text, before.Call.ID)
}

var paragraphBreak = regexp.MustCompile(`\n+`)

// joinTexts hides how texts are divided: a stream's pieces may stay apart, and system prompts may be joined.
func joinTexts(parts []provider.Part) []provider.Part {
	var whole []provider.Part
	for _, part := range parts {
		last := len(whole) - 1
		follows := last >= 0 && whole[last].Kind == part.Kind
		switch {
		case follows && part.Kind == provider.AssistantText:
			whole[last].Text += part.Text
		case part.Kind == provider.SystemText:
			for _, line := range paragraphBreak.Split(part.Text, -1) {
				whole = append(whole, system(line))
			}
		default:
			whole = append(whole, part)
		}
	}
	return whole
}
