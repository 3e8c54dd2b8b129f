package translate_test

import (
	"bytes"
	"cmp"
	"flag"
	"log"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/chat"
	"github.com/stile-console/stile/internal/dialect/gemini"
	"github.com/stile-console/stile/internal/dialect/messages"
	"github.com/stile-console/stile/internal/dialect/responses"
	"github.com/stile-console/stile/internal/dialect/translate"
	"github.com/stile-console/stile/internal/sse"
)

// api is a dialect with a model that takes most of what it can say.
type api struct {
	dialect.Conversational
	model, path string
}

var (
	chatAPI      = api{chat.Dialect{}, "gpt-4o", "/v1/chat/completions"}
	responsesAPI = api{responses.Dialect{}, "gpt-5", "/v1/responses"}
	messagesAPI  = api{messages.Dialect{}, "claude-sonnet-4-5", "/v1/messages"}
	geminiAPI    = api{gemini.Dialect{}, "gemini-3-pro-preview", "/v1beta/models/m:generateContent"}
	allAPIs      = []api{chatAPI, responsesAPI, messagesAPI, geminiAPI}
)

// TestMain fixes the seed of the property tests. Give -rapid.seed for another.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "20261224"); err != nil {
		log.Fatal(err)
	}
	os.Exit(m.Run())
}

func (a api) String() string { return a.API().Name }

func (a api) with(model string) api {
	a.model = cmp.Or(model, a.model)
	return a
}

func (a api) target() dialect.Target {
	return dialect.Target{API: a.API().Name, Model: a.model, ChannelID: 1, KeyPrint: "key"}
}

func (a api) decode(body string) (*dialect.Prompt, error) {
	request, err := a.ReadRequest(dialect.Incoming{Path: a.path, Body: []byte(body)})
	if err != nil {
		return nil, err
	}
	return request.Decode()
}

func (a api) translate(body string, to api) (*translate.Translation, error) {
	prompt, err := a.decode(body)
	if err != nil {
		return nil, err
	}
	return translate.New(prompt, to.Conversational, to.target())
}

func (a api) write(t require.TestingT, prompt *dialect.Prompt) string {
	written, err := translate.New(prompt, a.Conversational, a.target())
	require.NoError(t, err)
	return bodyOf(written.Outgoing)
}

func bodyOf(outgoing dialect.Outgoing) string { return string(bytes.Join(outgoing.Body, nil)) }

// newAnswer begins the answer to a greeting.
func (a api) newAnswer(t require.TestingT, writer dialect.AnswerWriter) *translate.Answer {
	prompt := &dialect.Prompt{}
	prompt.Say(dialect.User, dialect.Text("Hi"))
	written, err := translate.New(prompt, a.Conversational, a.target())
	require.NoError(t, err)
	return written.NewAnswer("id", writer)
}

// gather reads events' data as this API's upstream sends it.
func (a api) gather(t require.TestingT, events ...string) *dialect.Reply {
	reply := &dialect.Reply{}
	answer := a.newAnswer(t, reply)
	for _, data := range events {
		answer.ReadEvent(sse.New("", []byte(data)))
	}
	answer.Close()
	answer.End(dialect.Usage{})
	return reply
}

// said gives a line for each part of a reply.
func said(reply *dialect.Reply) []string {
	var lines []string
	for _, part := range reply.Parts {
		switch part.Kind {
		case dialect.CallPart:
			lines = append(lines, part.Call.Tool.Name+" "+part.Call.Arguments)
		case dialect.ThoughtPart:
			lines = append(lines, strings.TrimSpace("thought "+part.Text))
		default:
			lines = append(lines, part.Text)
		}
	}
	return lines
}
