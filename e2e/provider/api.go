package provider

import "net/http"

// API is named as a usage event names it.
type API string

const (
	Chat      API = "chat"
	Responses API = "responses"
	Messages  API = "messages"
	Gemini    API = "gemini"
)

// APIs lists all four.
var APIs = []API{Chat, Responses, Messages, Gemini}

// Channel is the body of the admin call that adds a channel.
type Channel struct {
	Name     string            `json:"name"`
	Kind     string            `json:"kind"`
	APIs     []API             `json:"apis,omitempty"`
	BaseURL  string            `json:"base_url"`
	Keys     []string          `json:"keys"`
	Models   []string          `json:"models"`
	ModelMap map[string]string `json:"model_map,omitempty"`
	Priority int               `json:"priority"`
}

// Channel describes a channel that reaches this fake, through its API alone.
func (s *Server) Channel(models ...string) Channel {
	channel := Channel{Name: s.URL, Kind: dialects[s.API].kind, BaseURL: s.URL, Keys: []string{Key}, Models: models}
	if channel.Kind == "openai" {
		channel.APIs = []API{s.API}
	}
	return channel
}

// dialect is all that differs between the fakes.
type dialect struct {
	kind                 string
	keyHeader, keyPrefix string
	countField           string
	// route reads the model and the kind of call, and says whether the path exists.
	route   func(*reader, *http.Request) bool
	read    func(*reader)
	whole   func(*writer, Answer) object
	stream  func(*writer, Answer)
	failure func(Failure) object
}

var dialects = map[API]dialect{
	Chat: {
		kind: "openai", keyHeader: "Authorization", keyPrefix: "Bearer ",
		route: routeChat, read: readChat, whole: wholeChat, stream: streamChat, failure: openAIFailure,
	},
	Responses: {
		kind: "openai", keyHeader: "Authorization", keyPrefix: "Bearer ",
		route: routeResponses, read: readResponses, whole: wholeResponse, stream: streamResponse,
		failure: openAIFailure,
	},
	Messages: {
		kind: "anthropic", keyHeader: "X-Api-Key", countField: "input_tokens",
		route: routeMessages, read: readMessages, whole: wholeMessage, stream: streamMessage,
		failure: anthropicFailure,
	},
	Gemini: {
		kind: "gemini", keyHeader: "X-Goog-Api-Key", countField: "totalTokens",
		route: routeGemini, read: readGemini, whole: wholeGemini, stream: streamGemini, failure: geminiFailure,
	},
}
