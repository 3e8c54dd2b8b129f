package echoapi

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"io"
	"strings"

	"github.com/stile-console/stile/internal/wav"
)

const (
	wordsPerSecond = 3
	maxSeconds     = 30
	// bytesPerSecond is taken for a recording that is no WAV file.
	bytesPerSecond = 16_000
)

// speech answers with silence, for as long as the words would take.
func (x *exchange) speech() {
	seconds := min(1+x.input/wordsPerSecond, maxSeconds)
	audio := wav.Silence(seconds)
	if x.body.Get("stream_format").Str == "sse" {
		x.send("speech.audio.delta", object{"audio": base64.StdEncoding.EncodeToString(audio)})
		x.send("speech.audio.done", object{"usage": tokenUsage(x.input, seconds)})
		return
	}
	x.w.Header().Set("Content-Type", "audio/wav")
	_, _ = x.w.Write(audio) // The client may have gone.
}

// transcription answers with the prompt, or else with the file's name. A second of audio is a token.
func (x *exchange) transcription() {
	seconds := max(len(x.recording)/cmp.Or(wav.BytesPerSecond(x.recording), bytesPerSecond), 1)
	x.compose(cmp.Or(x.body.Get("prompt").Str, x.body.Get("file").Str), "")
	usage := tokenUsage(seconds, len(x.pieces))
	usage["type"] = "tokens"
	usage["seconds"] = seconds
	switch format := x.body.Get("response_format").Str; {
	case x.streams:
		for _, piece := range x.pieces {
			x.send("transcript.text.delta", object{"delta": piece})
		}
		x.send("transcript.text.done", object{"text": x.answer(), "usage": usage})
	case format == "" || strings.HasSuffix(format, "json"):
		x.reply(object{"text": x.answer(), "duration": seconds, "usage": usage})
	default:
		x.w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		_, _ = io.WriteString(x.w, cueFor(format, seconds)+x.answer()+"\n") // The client may have gone.
	}
}

// cueFor gives what stands before the text in a file of subtitles.
func cueFor(format string, seconds int) string {
	end := fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	switch format {
	case "srt":
		return "1\n00:00:00,000 --> " + end + ",000\n"
	case "vtt":
		return "WEBVTT\n\n00:00:00.000 --> " + end + ".000\n"
	default:
		return ""
	}
}
