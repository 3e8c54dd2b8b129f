//go:build clients

package clients

import (
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stile-console/stile/e2e/provider"
	"github.com/stile-console/stile/internal/secret"
)

const (
	noteFile = "note.txt"
	// readTask is the prompt that the upstream answers by having the agent read the note.
	readTask    = "What does " + noteFile + " say?"
	readCommand = "cat " + noteFile
	// delegateTask is the prompt that it answers by handing readTask to a subagent. It takes an alias.
	delegateTask = "Have a subagent on %s read the note."

	outputTokens = 40
)

// These prompts make the upstream misbehave.
const (
	// breakTask gets a stream that stops after its first words.
	breakTask = "Say a few words and fall silent."
	// rambleTask gets a stream that would cost several dollars.
	rambleTask = "Talk for as long as you can."
)

var delegatePattern = regexp.MustCompile(fmt.Sprintf(delegateTask, `(\w+)`))

type object = map[string]any

// upstream plays a model that calls one tool, and answers in text once the note has come back as its result.
type upstream struct {
	*provider.Server
	// note is in no prompt, so only a tool that really ran can bring it back.
	note string
}

func newUpstream(t *testing.T, api provider.API) *upstream {
	u := &upstream{Server: provider.Start(t, api), note: secret.Token()}
	u.Follow(func(request provider.Request) provider.Answer {
		answer := u.answer(request)
		answer.Usage = provider.Usage{Input: int64(len(request.Body.Raw) / 4), Output: outputTokens}
		return answer
	})
	return u
}

// finalAnswer ends a task that went well.
func (u *upstream) finalAnswer() string { return "The note says " + u.note }

func (u *upstream) answer(request provider.Request) provider.Answer {
	history := strings.Join(provider.Transcript(request.Parts), "\n")
	result := slices.IndexFunc(request.Parts, func(p provider.Part) bool { return p.Kind == provider.ToolResult })
	alias := delegatePattern.FindStringSubmatch(history)
	switch {
	case result >= 0 && !strings.Contains(request.Parts[result].Text, u.note):
		return invalid("the tool did not bring the note: " + request.Parts[result].Text)
	case result >= 0:
		return provider.Answer{Reasoning: "That is the note.", Text: u.finalAnswer()}
	case alias != nil:
		return call(provider.Tool{Name: "Agent"}, encode(object{
			"description": "Read the note", "prompt": readTask, "model": alias[1], "run_in_background": false,
		}))
	case strings.Contains(history, readTask):
		return readNote(request.Tools)
	case strings.Contains(history, breakTask):
		return provider.Answer{Text: "A few words", BreaksOff: true}
	case strings.Contains(history, rambleTask):
		return provider.Answer{Text: strings.Repeat("and so on ", 100_000), Stop: provider.TooLong}
	default:
		return invalid("the prompt is none of the test's")
	}
}

// readNote uses what the agent offers. For some models Codex has only a tool that runs JavaScript.
func readNote(tools []provider.Tool) provider.Answer {
	command := encode(object{"cmd": readCommand})
	script := fmt.Sprintf("text(await tools.exec_command(%s))", command)
	for _, tool := range tools {
		switch {
		case tool.Name == "Bash":
			return call(tool, encode(object{"command": readCommand}))
		case tool.Name == "read_file":
			return call(tool, encode(object{"file_path": noteFile}))
		case tool.Name == "exec_command":
			return call(tool, command)
		case tool.Name == "exec" && tool.Kind == provider.Custom:
			return call(tool, script)
		case tool.Name == "exec":
			return call(tool, encode(object{"input": script}))
		}
	}
	return invalid("the agent has no tool that reads a file")
}

func call(tool provider.Tool, arguments string) provider.Answer {
	made := provider.Call{Kind: tool.Kind, Namespace: tool.Namespace, Name: tool.Name, Arguments: arguments}
	return provider.Answer{Reasoning: "I need a tool.", Calls: []provider.Call{made}}
}

func invalid(message string) provider.Answer {
	return provider.Answer{Failure: &provider.Failure{Status: http.StatusBadRequest, Message: message}}
}

func encode(value object) string {
	data, _ := json.Marshal(value) // These values always encode.
	return string(data)
}
