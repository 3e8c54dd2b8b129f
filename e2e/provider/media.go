package provider

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"
)

// What the Media fake makes, and what it counts of it.
const (
	Picture = "aW1hZ2U="
	Spoken  = "Hello there."
	// Sound begins as an MP3 file does.
	Sound = "ID3\x04\x00\x00\x00\x00\x00\x00\xff\xfb\x90\x00sound"

	PromptTokens, UploadTokens, ImageTokens = 10, 200, 1000
	AudioTokens, TranscriptTokens           = 50, 4
	RecordingSeconds                        = 8.5
)

// Media fakes the routes beside conversations: OpenAI's, and rerank as Cohere and Jina have it.
// Each model counts as the real one of its name does.
type Media struct{}

type mediaRoute struct {
	takesJSON, takesForm     bool
	models, required, others []string
	answer                   func(*writer, mediaRequest) string
}

var (
	imageModels = []string{"dall-e-2", "dall-e-3", "gpt-image-2"}
	imageFields = []string{"n", "size", "quality", "background", "output_format", "stream", "partial_images", "user"}
)

var mediaRoutes = map[string]mediaRoute{
	"/v1/images/generations": {
		takesJSON: true, models: imageModels, required: []string{"prompt"}, others: imageFields, answer: answerImages,
	},
	"/v1/images/edits": {
		takesJSON: true, takesForm: true, models: imageModels, required: []string{"prompt"},
		others: append([]string{"image", "image[]", "images", "mask"}, imageFields...), answer: answerImages,
	},
	"/v1/audio/speech": {
		takesJSON: true, models: []string{"tts-1", "gpt-4o-mini-tts"}, required: []string{"input", "voice"},
		others: []string{"instructions", "speed", "response_format", "stream_format"}, answer: answerSpeech,
	},
	"/v1/audio/transcriptions": {
		takesForm: true, models: []string{"whisper-1", "gpt-4o-transcribe", "gpt-4o-transcribe-diarize"},
		required: []string{"file"}, answer: answerTranscription,
		others: []string{"language", "prompt", "response_format", "stream", "timestamp_granularities[]"},
	},
	"/v1/moderations": {
		takesJSON: true, models: []string{"omni-moderation-latest"}, required: []string{"input"},
		answer: answerModeration,
	},
	"/v1/rerank": {
		takesJSON: true, models: []string{"rerank-v3.5", "jina-reranker-v3"}, required: []string{"query", "documents"},
		others: []string{"top_n"}, answer: answerRerank,
	},
}

// MediaModels lists the models that Media knows.
func MediaModels() []string {
	var models []string
	for _, route := range mediaRoutes {
		models = append(models, route.models...)
	}
	slices.Sort(models)
	return slices.Compact(models)
}

func (Media) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	out := &writer{w: w}
	refuse := func(status int, message string) { out.sendWhole(status, openAIFailure(Failure{status, message})) }
	route, found := mediaRoutes[r.URL.Path]
	if !found {
		refuse(http.StatusNotFound, "Invalid URL")
		return
	}
	if r.Header.Get("Authorization") != "Bearer "+Key {
		refuse(http.StatusUnauthorized, "the key is not valid")
		return
	}
	request, refusal := route.read(r)
	if refusal == "" {
		refusal = route.answer(out, request)
	}
	if refusal != "" {
		refuse(http.StatusBadRequest, refusal)
	}
}

func answerSpeech(out *writer, request mediaRequest) (refusal string) {
	asEvents := request.text("stream_format") == "sse"
	switch {
	case utf8.RuneCountInString(request.text("input")) > 4096:
		return "input is longer than 4096 characters"
	case asEvents && request.text("model") == "tts-1":
		return "tts-1 does not stream events"
	case asEvents:
		out.w.Header().Set("Content-Type", "text/event-stream")
		out.sendData(object{"type": "speech.audio.delta", "audio": "SUQz"})
		out.sendData(object{"type": "speech.audio.done", "usage": tokensOf(PromptTokens, AudioTokens)})
		out.send("data: [DONE]\n\n")
	default:
		out.w.Header().Set("Content-Type", "audio/mpeg")
		out.send(Sound)
	}
	return ""
}

func answerModeration(out *writer, request mediaRequest) (refusal string) {
	result := object{"flagged": strings.Contains(request.text("input"), "hate")}
	reply := object{"id": newID("modr-"), "model": request.text("model"), "results": []object{result}}
	out.sendWhole(http.StatusOK, reply)
	return ""
}

func answerRerank(out *writer, request mediaRequest) (refusal string) {
	count := len(request.fields["documents"].Array())
	if count > 1000 {
		return fmt.Sprintf("%d documents are too many", count)
	}
	reply := object{"results": []object{{"index": count - 1, "relevance_score": 0.9}}}
	if request.text("model") == "rerank-v3.5" {
		reply["meta"] = object{"billed_units": object{"search_units": (count + 99) / 100}}
	} else {
		reply["usage"] = object{"total_tokens": count * PromptTokens}
	}
	out.sendWhole(http.StatusOK, reply)
	return ""
}

func tokensOf(input, output int) object {
	return object{"input_tokens": input, "output_tokens": output, "total_tokens": input + output}
}
