package translate_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

var (
	anyAPI = rapid.SampledFrom(allAPIs)
	// anyText has what JSON escapes, and is never blank.
	anyText   = rapid.Map(rapid.StringN(0, 12, -1), func(text string) string { return "a\"\\<" + text + "z" })
	anyID     = rapid.SampledFrom([]string{"call_1", "functions.read:0", strings.Repeat("long", 30), "toolu_01", "工具"})
	toolNames = []string{"read", "write_file"}
	anyMedia  = rapid.SampledFrom([]dialect.Media{
		{Type: "image/png", Data: "AAEC"}, {Type: dialect.PDF, Data: "JVBERg=="}, {Type: "image/", URL: "https://example.com/a.png"},
	})
)

func drawUser(t *rapid.T) []dialect.Part {
	parts := []dialect.Part{dialect.Text(anyText.Draw(t, "question"))}
	if rapid.Bool().Draw(t, "attaches") {
		parts = append(parts, dialect.Part{Kind: dialect.MediaPart, Media: new(anyMedia.Draw(t, "media"))})
	}
	return parts
}

// drawRound adds what the assistant says, and what it is told next.
func drawRound(t *rapid.T, prompt *dialect.Prompt) {
	var calls, results []dialect.Part
	for i, id := range rapid.SliceOfN(anyID, 0, 3).Draw(t, "ids") {
		arguments := string(jsonbody.Encode(map[string]string{"path": anyText.Draw(t, "argument")}))
		call := &dialect.Call{ID: id, Tool: dialect.ToolName{Name: toolNames[i%2]}, Arguments: arguments}
		result := &dialect.Result{CallID: id, Parts: []dialect.Part{dialect.Text(anyText.Draw(t, "result"))}}
		calls = append(calls, dialect.Part{Kind: dialect.CallPart, Call: call})
		results = append(results, dialect.Part{Kind: dialect.ResultPart, Result: result})
	}
	if len(calls) == 0 || rapid.Bool().Draw(t, "speaks") {
		prompt.Say(dialect.Assistant, dialect.Text(anyText.Draw(t, "answer")))
	}
	prompt.Say(dialect.Assistant, calls...)
	prompt.Say(dialect.User, results...)
	if len(calls) == 0 || rapid.Bool().Draw(t, "interrupts") {
		prompt.Say(dialect.User, drawUser(t)...)
	}
}

func drawPrompt(t *rapid.T) *dialect.Prompt {
	prompt := &dialect.Prompt{System: rapid.SliceOfN(anyText, 0, 1).Draw(t, "system")}
	prompt.OutputLimit = dialect.Setting[int64]{Value: rapid.Int64Range(16, 16000).Draw(t, "limit"), Field: "limit"}
	for _, name := range toolNames {
		schema := []byte(`{"type":"object","properties":{"path":{"type":"string"},"type":{"enum":["A"]}}}`)
		prompt.Tools = append(prompt.Tools, dialect.Tool{ToolName: dialect.ToolName{Name: name}, Schema: schema})
	}
	mode := rapid.SampledFrom([]dialect.ToolMode{dialect.MayCall, dialect.MustCall, dialect.MustNotCall}).Draw(t, "mode")
	prompt.ToolChoice = dialect.Setting[dialect.ToolChoice]{Value: dialect.ToolChoice{Mode: mode}, Field: "choice"}
	prompt.Say(dialect.User, drawUser(t)...)
	for range rapid.IntRange(0, 4).Draw(t, "rounds") {
		drawRound(t, prompt)
	}
	return prompt
}

// meaning has all of a prompt but its ids: a result stands with the arguments of its call.
func meaning(prompt *dialect.Prompt) []string {
	lines := []string{fmt.Sprint(prompt.OutputLimit.Value, prompt.ToolChoice.Value.Mode), strings.Join(prompt.System, "")}
	for _, tool := range prompt.Tools {
		lines = append(lines, tool.Name+string(tool.Schema))
	}
	open := map[string][]string{}
	for _, message := range prompt.Messages {
		for _, part := range message.Parts {
			switch {
			case part.Call != nil:
				open[part.Call.ID] = append(open[part.Call.ID], part.Call.Arguments)
				lines = append(lines, part.Call.Tool.Name+part.Call.Arguments)
			case part.Result != nil:
				id := part.Result.CallID
				lines = append(lines, open[id][0]+" gave "+part.Result.Text())
				open[id] = open[id][1:]
			case part.Media != nil:
				lines = append(lines, part.Media.Address())
			case part.Text != "":
				lines = append(lines, string(message.Speaker)+": "+part.Text)
			}
		}
	}
	return lines
}

func TestRoundTripKeepsTheMeaning(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		original := drawPrompt(t)
		prompt := original
		for _, through := range rapid.SliceOfN(anyAPI, 1, 4).Draw(t, "APIs") {
			var err error
			prompt, err = through.decode(through.write(t, prompt))
			require.NoError(t, err)
			require.Equal(t, meaning(original), meaning(prompt))
		}
	})
}

func TestLongerHistoryKeepsTheUpstreamsPrefix(t *testing.T) {
	// Claude leaves the marks out of what it compares.
	unmarked := strings.NewReplacer(`,"cache_control":{"type":"ephemeral"}`, "")
	rapid.Check(t, func(t *rapid.T) {
		client := anyAPI.Draw(t, "client")
		upstream := anyAPI.Draw(t, "upstream")
		if upstream == chatAPI {
			upstream = upstream.with(rapid.SampledFrom([]string{"", "mistral-large", "deepseek-reasoner", "claude-opus-5"}).Draw(t, "model"))
		}
		send := func(prompt *dialect.Prompt) string {
			written, err := client.translate(client.write(t, prompt), upstream)
			require.NoError(t, err)
			return bodyOf(written.Outgoing)
		}
		prompt := drawPrompt(t)
		shorter := send(prompt)
		require.Equal(t, shorter, send(prompt))
		drawRound(t, prompt)
		prefix := strings.TrimSuffix(unmarked.Replace(shorter), "]}")
		require.Equal(t, prefix, unmarked.Replace(send(prompt))[:len(prefix)])
	})
}
