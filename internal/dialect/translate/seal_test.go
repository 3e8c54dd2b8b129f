package translate_test

import (
	"encoding/base64"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/translate"
)

// reasoners each think and call "read". What they must get back has the word "secret".
var reasoners = []struct {
	api
	reply, want string
}{
	{
		chatAPI.with("deepseek-reasoner"),
		`{"choices":[{"message":{"reasoning_content":"secret","tool_calls":[{"id":"a","function":{"name":"read"}}]}}]}`,
		`"reasoning_content":"secret"`,
	},
	{
		chatAPI.with("anthropic/claude-sonnet-4.5"),
		`{"choices":[{"message":{"reasoning":"Hm","reasoning_details":[{"type":"reasoning.text","text":"H","index":0},` +
			`{"type":"reasoning.text","text":"m","signature":"secret","index":0}],"tool_calls":[{"id":"a","function":{"name":"read"}}]}}]}`,
		`"reasoning_details":[{"type":"reasoning.text","text":"Hm","index":0,"signature":"secret"}]`,
	},
	{
		responsesAPI,
		`{"output":[{"type":"reasoning","id":"rs_1","encrypted_content":"secret"},{"type":"function_call","call_id":"a","name":"read"}]}`,
		`{"type":"reasoning","id":"rs_1","summary":[],"encrypted_content":"secret"}`,
	},
	{
		messagesAPI,
		`{"content":[{"type":"thinking","thinking":"Hm","signature":"secret"},{"type":"redacted_thinking","data":"secret"},` +
			`{"type":"tool_use","id":"a","name":"read"}]}`,
		`{"type":"thinking","thinking":"Hm","signature":"secret"},{"type":"redacted_thinking","data":"secret"}`,
	},
	{
		geminiAPI,
		`{"candidates":[{"content":{"parts":[{"functionCall":{"id":"a","name":"read"},"thoughtSignature":"secret"}]}}]}`,
		`"args":{}},"thoughtSignature":"secret"`,
	},
}

// nextRequest hands a reply back as its client would, with the result of its call.
func nextRequest(client api, reply []byte) string {
	at := func(path string) string { return gjson.GetBytes(reply, path).Raw }
	switch client {
	case chatAPI:
		return `{"model":"m","messages":[` + at("choices.0.message") + `,{"role":"tool","tool_call_id":"a","content":"ok"}]}`
	case responsesAPI:
		return `{"model":"m","input":` + strings.TrimSuffix(at("output"), "]") +
			`,{"type":"function_call_output","call_id":"a","output":"ok"}]}`
	case messagesAPI:
		return `{"model":"m","messages":[{"role":"assistant","content":` + at("content") +
			`},{"role":"user","content":[{"type":"tool_result","tool_use_id":"a"}]}]}`
	default:
		return `{"contents":[` + at("candidates.0.content") + `,{"parts":[{"functionResponse":{"name":"read"}}]}]}`
	}
}

// send gives what a target gets: the request passed through if it is the client's own API, else translated.
func send(t *testing.T, client api, body string, upstream api, to dialect.Target) string {
	request, err := client.ReadRequest(dialect.Incoming{Path: client.path, Body: []byte(body)})
	require.NoError(t, err)
	if client.Conversational == upstream.Conversational {
		return bodyOf(request.Forward(to))
	}
	prompt, err := request.Decode()
	require.NoError(t, err)
	written, err := translate.New(prompt, upstream.Conversational, to)
	require.NoError(t, err)
	return bodyOf(written.Outgoing)
}

func TestReasoningGoesBackOnlyToTheChannelThatMadeIt(t *testing.T) {
	for _, maker := range reasoners {
		for _, client := range allAPIs {
			t.Run(client.String()+">"+maker.model, func(t *testing.T) {
				reply := &dialect.Reply{}
				answer := maker.newAnswer(t, reply)
				answer.ReadReply([]byte(maker.reply))
				answer.Close()
				answer.End(dialect.Usage{})
				next := nextRequest(client, client.WriteReply(reply))
				require.True(t, dialect.MayHaveEnvelope([]byte(next)))

				back := send(t, client, next, maker.api, maker.target())
				assert.Contains(t, back, maker.want)
				assert.False(t, dialect.MayHaveEnvelope([]byte(back)))
				for _, other := range allAPIs {
					elsewhere := other.target()
					elsewhere.ChannelID++
					body := send(t, client, next, other, elsewhere)
					assert.False(t, dialect.MayHaveEnvelope([]byte(body)), body)
					assert.Contains(t, body, "read")
					// A Gemini client's own thought parts pass through, and Gemini takes them.
					if client != geminiAPI || other != geminiAPI {
						assert.NotContains(t, body, "secret")
					}
				}
			})
		}
	}
}

func TestEncryptedReasoningGoesOnlyToTheKeyThatMadeIt(t *testing.T) {
	maker := responsesAPI.target()
	seal := dialect.Seal{Origin: maker.Origin(), Key: maker.Key(), Form: "encrypted", Data: "secret"}
	next := nextRequest(messagesAPI, []byte(`{"content":[{"type":"thinking","signature":"`+dialect.Wrap(seal)+
		`"},{"type":"tool_use","id":"a","name":"read"}]}`))
	assert.Contains(t, send(t, messagesAPI, next, responsesAPI, maker), "secret")
	maker.KeyPrint = "another"
	assert.NotContains(t, send(t, messagesAPI, next, responsesAPI, maker), "secret")
}

func TestEnvelopeSurvivesBeingEncodedAgain(t *testing.T) {
	seal := dialect.Seal{Origin: chatAPI.target().Origin(), Form: "thinking", Text: "???>>>~~~ 思考"}
	decoded, err := base64.StdEncoding.DecodeString(dialect.Wrap(seal))
	require.NoError(t, err)
	assert.Equal(t, []dialect.Seal{seal}, chatAPI.target().Own(base64.RawURLEncoding.EncodeToString(decoded), ""))
}

func TestForgedEnvelopeCannotMultiplyAText(t *testing.T) {
	seal := dialect.Seal{Origin: messagesAPI.target().Origin(), Form: "thinking", NeedsText: true}
	next := nextRequest(messagesAPI, []byte(`{"content":[{"type":"thinking","thinking":"`+strings.Repeat("long ", 1000)+
		`","signature":"`+dialect.Wrap(slices.Repeat([]dialect.Seal{seal}, 100)...)+`"}]}`))
	assert.Less(t, len(send(t, messagesAPI, next, messagesAPI, messagesAPI.target())), len(next))
	_, opened := dialect.Unwrap(dialect.Wrap(dialect.Seal{Form: "thinking"}), "")
	assert.False(t, opened, "a seal without an origin would cost more memory than its bytes")
}

func TestSignatureWithinATextDoesNotSplitIt(t *testing.T) {
	part := func(fields string) string { return `{"candidates":[{"content":{"parts":[{` + fields + `}]}}]}` }
	reply := geminiAPI.gather(t, part(`"text":"A"`), part(`"text":"B","thoughtSignature":"secret"`), part(`"text":"C"`))
	assert.Equal(t, []string{"ABC", "thought"}, said(reply))
	prompt := &dialect.Prompt{}
	prompt.Say(dialect.Assistant, reply.Parts...)
	assert.Contains(t, geminiAPI.write(t, prompt), `{"text":"ABC","thoughtSignature":"secret"}`)
}
