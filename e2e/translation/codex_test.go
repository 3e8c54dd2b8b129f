package translation

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/openai/openai-go/v3/packages/param"
	"github.com/openai/openai-go/v3/responses"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/provider"
)

const (
	patchGrammar = "start: /.+/"
	patchTool    = `{"type": "custom", "name": "patch", "description": "Edits a file.",
		"format": {"type": "grammar", "syntax": "lark", "definition": "` + patchGrammar + `"}}`
	weatherTool = `{"type": "function", "name": "weather", "strict": false, "parameters": ` + weatherSchema + `}`
	searchTool  = `{"type": "tool_search", "execution": "client", "description": "Finds tools.",
		"parameters": {"type": "object", "properties": {"query": {"type": "string"}}}}`
	longSpace = "mcp__a_server_whose_name_leaves_no_room_for_the_name_of_a_tool"
)

func namespace(name, tool string) string {
	return fmt.Sprintf(`{"type": "namespace", "name": %q, "description": "Some tools.", "tools": [%s]}`, name, tool)
}

// codex is a Responses client that declares tools as Codex does.
type codex struct {
	*responsesClient
	to     upstream
	stream bool
}

func (s *site) eachCodex(t *testing.T, test func(t *testing.T, c codex)) {
	for _, target := range []target{deepSeek, newerClaude, newerGemini} {
		to := s.serve(t, target)
		eachWay(t, target.String(), func(t *testing.T, stream bool) {
			test(t, codex{responsesClient: &responsesClient{sdk: s.openAI()}, to: to, stream: stream})
		})
	}
}

func (c codex) declare(tool string) {
	c.rawTools = append(c.rawTools, param.Override[responses.ToolUnionParam](json.RawMessage(tool)))
}

// callTool has the model call the tool that was declared last, and gives the call at both ends.
func (c codex) callTool(t *testing.T, arguments string) (atUpstream, atClient provider.Call) {
	t.Helper()
	c.to.Follow(func(request provider.Request) provider.Answer {
		last := request.Tools[len(request.Tools)-1]
		return provider.Answer{Calls: []provider.Call{{Name: last.Name, Arguments: arguments}}, Usage: someUsage}
	})
	got, err := c.send(t, settings{model: c.to.name, stream: c.stream})
	require.NoError(t, err)
	require.Len(t, got.calls, 1)
	return c.to.lastExchange(t).Answer.Calls[0], got.calls[0]
}

func (c codex) requireHistory(t *testing.T, want ...provider.Part) {
	t.Helper()
	c.to.Play(says("Done."))
	_, err := c.send(t, settings{model: c.to.name, stream: c.stream})
	require.NoError(t, err)
	requireHistory(t, want, meaningOf(c.to.lastExchange(t).Request))
}

func TestCodexToolsOnTheOtherAPIs(t *testing.T) {
	s := newSite(t)
	wrapped := jsonOf(object{"input": awkward})
	for _, tool := range []struct {
		name, declared string
		isAdditional   bool
		// flat is the upstream's name for it, if that is not the relay's to choose.
		flat, arguments string
		want            provider.Call
	}{
		{"custom", patchTool, false, "patch", wrapped,
			provider.Call{Kind: provider.Custom, Name: "patch", Arguments: awkward}},
		{"namespace", namespace("sky", weatherTool), false, "sky__weather", inParis.Arguments,
			provider.Call{Namespace: "sky", Name: "weather", Arguments: inParis.Arguments}},
		{"long namespace", namespace(longSpace, weatherTool), false, "", inParis.Arguments,
			provider.Call{Namespace: longSpace, Name: "weather", Arguments: inParis.Arguments}},
		{"additional_tools", namespace("functions", patchTool), true, "patch", wrapped,
			provider.Call{Kind: provider.Custom, Namespace: "functions", Name: "patch", Arguments: awkward}},
	} {
		t.Run(tool.name, func(t *testing.T) {
			s.eachCodex(t, func(t *testing.T, c codex) {
				if tool.isAdditional {
					c.addRaw(`{"type": "additional_tools", "role": "developer", "tools": [` + tool.declared + `]}`)
				} else {
					c.declare(tool.declared)
				}
				c.add(user("Go."))
				atUpstream, atClient := c.callTool(t, tool.arguments)
				require.Equal(t, tool.want.Kind, atClient.Kind)
				require.Equal(t, tool.want.String(), atClient.String())
				if tool.flat != "" {
					require.Equal(t, tool.flat, atUpstream.Name)
				}
				if declared := c.to.lastExchange(t).Request.Tools[0]; tool.want.Kind == provider.Custom {
					require.Contains(t, declared.Description, patchGrammar)
					require.Contains(t, declared.Schema, `"required":["input"]`)
				}
				// Codex may put a message between a call and its output.
				c.add(user("Hurry."))
				c.add(result(atClient, "Fine"))
				c.requireHistory(t, user("Go."), called(atUpstream), result(atUpstream, "Fine"), user("Hurry."))
			})
		})
	}
}

func TestCodexToolSearchOnTheOtherAPIs(t *testing.T) {
	s := newSite(t)
	s.eachCodex(t, func(t *testing.T, c codex) {
		c.declare(`{"type": "web_search"}`)
		c.declare(searchTool)
		c.add(user("Weather?"))
		_, search := c.callTool(t, `{"query":"weather"}`)
		require.Equal(t, provider.Search, search.Kind)
		require.JSONEq(t, `{"query":"weather"}`, search.Arguments)
		require.Contains(t, s.lastEvent().Get("translation.left_out").Raw, "web_search")

		const output = `{"type": "tool_search_output", "call_id": %q, "execution": "client", "tools": [%s]}`
		c.addRaw(fmt.Sprintf(output, search.ID, namespace("sky", weatherTool)))
		atUpstream, atClient := c.callTool(t, inParis.Arguments)
		require.Equal(t, "sky__weather", atUpstream.Name)
		require.Equal(t, "sky."+inParis.String(), atClient.String())
	})
}
