package provider

import (
	"cmp"
	"math"
	"net/http"
	"path"
	"slices"
	"strings"
)

func answerImages(out *writer, request mediaRequest) (refusal string) {
	count := max(int(request.fields["n"].Int()), 1)
	uploads := len(request.files) + len(request.fields["images"].Array())
	isDallE := strings.HasPrefix(request.text("model"), "dall-e")
	streams := request.fields["stream"].Bool()
	for _, file := range request.files {
		if !strings.HasPrefix(file.Header.Get("Content-Type"), "image/") {
			return "unsupported mimetype of " + file.Filename
		}
	}
	usage := tokensOf(PromptTokens+uploads*UploadTokens, count*ImageTokens)
	usage["input_tokens_details"] = object{"text_tokens": PromptTokens, "image_tokens": uploads * UploadTokens}
	switch {
	case request.isEdit && uploads == 0:
		return "missing parameter image"
	case count > 10 || (count > 1 && (streams || request.text("model") == "dall-e-3")):
		return "n is too large"
	case streams && isDallE:
		return "this model does not stream"
	case streams:
		streamImage(out, request, usage)
	case isDallE:
		data := slices.Repeat([]object{{"url": "/image.png"}}, count)
		out.sendWhole(http.StatusOK, object{"created": 1, "data": data})
	default:
		data := slices.Repeat([]object{{"b64_json": Picture}}, count)
		out.sendWhole(http.StatusOK, object{"created": 1, "data": data, "usage": usage})
	}
	return ""
}

func streamImage(out *writer, request mediaRequest, usage object) {
	kind := "image_generation"
	if request.isEdit {
		kind = "image_edit"
	}
	out.w.Header().Set("Content-Type", "text/event-stream")
	for i := range request.fields["partial_images"].Int() {
		out.sendNamed(kind+".partial_image", object{"b64_json": Picture, "partial_image_index": i})
	}
	out.sendNamed(kind+".completed", object{"b64_json": Picture, "usage": usage})
}

var transcriptFormats = map[string][]string{
	"whisper-1":                 {"json", "verbose_json", "text", "srt", "vtt"},
	"gpt-4o-transcribe":         {"json"},
	"gpt-4o-transcribe-diarize": {"json", "text", "diarized_json"},
}

// Subtitles gives the transcript in each format that is not JSON.
var Subtitles = map[string]string{
	"text": Spoken + "\n",
	"srt":  "1\n00:00:00,000 --> 00:00:08,500\n" + Spoken + "\n",
	"vtt":  "WEBVTT\n\n00:00:00.000 --> 00:00:08.500\n" + Spoken + "\n",
}

func answerTranscription(out *writer, request mediaRequest) (refusal string) {
	model := request.text("model")
	format := cmp.Or(request.text("response_format"), "json")
	switch {
	case len(request.files) != 1 || !slices.Contains([]string{".mp3", ".wav"}, path.Ext(request.text("file"))):
		return "invalid file format"
	case !slices.Contains(transcriptFormats[model], format):
		return "this model has no format " + format
	case Subtitles[format] != "":
		out.w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		out.send(Subtitles[format])
	case model == "whisper-1":
		// It ignores the wish for a stream.
		usage := object{"type": "duration", "seconds": math.Ceil(RecordingSeconds)}
		out.sendWhole(http.StatusOK, transcriptIn(format, usage))
	case request.fields["stream"].Bool():
		out.w.Header().Set("Content-Type", "text/event-stream")
		for _, piece := range pieces(Spoken) {
			out.sendData(object{"type": "transcript.text.delta", "delta": piece})
		}
		out.sendData(object{"type": "transcript.text.done", "text": Spoken, "usage": transcriptTokens()})
		out.send("data: [DONE]\n\n")
	default:
		out.sendWhole(http.StatusOK, transcriptIn(format, transcriptTokens()))
	}
	return ""
}

func transcriptIn(format string, usage object) object {
	reply := object{"text": Spoken, "usage": usage}
	if format != "json" {
		reply["duration"] = RecordingSeconds
		reply["segments"] = []object{{"start": 0, "end": RecordingSeconds, "text": Spoken}}
	}
	return reply
}

func transcriptTokens() object {
	usage := tokensOf(PromptTokens+AudioTokens, TranscriptTokens)
	usage["type"] = "tokens"
	usage["input_token_details"] = object{"text_tokens": PromptTokens, "audio_tokens": AudioTokens}
	return usage
}
