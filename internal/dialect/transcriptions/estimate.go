package transcriptions

import (
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/wav"
)

const (
	// packedBytesPerSecond is 32 kbit/s. Most recordings take more, so this seldom understates their length.
	packedBytesPerSecond = 4000
	// audioTokensPerSecond is OpenAI's 1,000 a minute, rounded up.
	audioTokensPerSecond = 17
	// textBytesPerSecond is how fast people speak.
	textBytesPerSecond = 15
)

// secondsIn estimates the length of a recording. Only a WAV file's is easy to tell.
func secondsIn(recording []byte) int64 {
	return wholeSeconds(len(recording), max(wav.BytesPerSecond(recording), packedBytesPerSecond))
}

func wholeSeconds(length, perSecond int) int64 {
	return (int64(length) + int64(perSecond) - 1) / int64(perSecond)
}

func estimateOf(seconds int64) dialect.Count {
	audio := seconds * audioTokensPerSecond
	return dialect.Count{
		Tokens:  dialect.Tokens{Input: audio, Output: dialect.TokensIn(int(seconds) * textBytesPerSecond)},
		Details: dialect.Details{Seconds: seconds, InputAudio: audio},
	}
}

// guessFromText charges a stream for the time that its text takes to say.
func guessFromText(meter *dialect.Meter) dialect.Count {
	return estimateOf(wholeSeconds(meter.Generated, textBytesPerSecond))
}
