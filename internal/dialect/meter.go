package dialect

import (
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/sse"
)

const (
	// BytesPerToken is the rate at which text is estimated.
	BytesPerToken = 4
	// AttachmentTokens stands in for an image or a file, whose size says little about its cost.
	AttachmentTokens = 1600
	// encodedAudioPerToken is a twentieth of a second of 16-bit sound at 24 kHz, in base64.
	encodedAudioPerToken = 3200
)

// Tokens are the counts of one call. Input is all input, cached or not.
type Tokens struct {
	Input, Output, CacheRead, CacheWrite int64
}

// Plus adds counts.
func (t Tokens) Plus(more Tokens) Tokens {
	return Tokens{
		Input:      t.Input + more.Input,
		Output:     t.Output + more.Output,
		CacheRead:  t.CacheRead + more.CacheRead,
		CacheWrite: t.CacheWrite + more.CacheWrite,
	}
}

// TokensIn estimates the tokens of a text of some bytes.
func TokensIn(length int) int64 { return int64(length+BytesPerToken-1) / BytesPerToken }

// Meter gathers what an upstream reports of one reply, and what is needed to estimate the rest.
type Meter struct {
	Tokens Tokens
	// HasInput and HasOutput say which counts were reported. HasOutput is false again once text follows the report.
	HasInput, HasOutput bool
	// Total is for an upstream that reports the sum alone.
	Total int64
	// Reasoning is the part of the output that was thought, where the upstream says.
	Reasoning int64
	// Hidden are the calls that the upstream made of its own accord, and bills beside Tokens.
	Hidden Tokens
	// HiddenWrite1h is the part of their cache writes that is kept for an hour.
	HiddenWrite1h int64
	Details       Details
	// ReportedCost is what the upstream says that it charged, or nil.
	ReportedCost *money.Micros
	// Generated is the bytes of output seen.
	Generated int
	// GeneratedAudio and GeneratedImage are the parts of it that stand for those.
	GeneratedAudio, GeneratedImage int
	// ResponseID names the reply, if the upstream may keep it.
	ResponseID string
	// Closing is set once a stream's answer is whole. It is the last event, for an upstream that leaves that out.
	Closing *sse.Event
	// MayTrail is set with the last event of an API that marks none, after which usage may still come.
	MayTrail bool
}

// CostTeller is a dialect whose upstreams may say in their replies what they charged.
type CostTeller interface {
	// WithoutCost gives a reply, or an event's data, with the caller's charge in place of any cost. It is nil for none.
	WithoutCost(data []byte, charge func() money.Micros) []byte
}

// Saw counts bytes of output.
func (m *Meter) Saw(length int) {
	if length == 0 {
		return
	}
	m.Generated += length
	m.Closing = nil
	m.ExpectMore()
}

// SawAudio counts sound, by its length in base64.
func (m *Meter) SawAudio(encoded int) {
	length := (encoded*BytesPerToken + encodedAudioPerToken - 1) / encodedAudioPerToken
	m.GeneratedAudio += length
	m.Saw(length)
}

// SawImages counts pictures.
func (m *Meter) SawImages(count int) {
	length := count * AttachmentTokens * BytesPerToken
	m.GeneratedImage += length
	m.Saw(length)
}

// DetailsSoFar gives the reported details, with an estimate of the audio and images that no report has covered.
func (m *Meter) DetailsSoFar() Details {
	details := m.Details
	details.CacheWrite1h += m.HiddenWrite1h
	if !m.HasOutput {
		details.OutputAudio = max(details.OutputAudio, TokensIn(m.GeneratedAudio))
		details.OutputImage = max(details.OutputImage, TokensIn(m.GeneratedImage))
	}
	return details
}

// ExpectMore says that the reply goes on, so the output reported is only a start, and a zero input only a placeholder.
func (m *Meter) ExpectMore() {
	m.HasOutput = false
	m.ReportedCost = nil
	m.HasInput = m.Tokens.Input > 0
}

// HasWork reports an upstream that generated something, or says that it did.
func (m *Meter) HasWork() bool {
	return m.Generated > 0 || m.HasInput || m.HasOutput || m.Total > 0 || m.Details.Images > 0 || m.Details.Seconds > 0
}

// OutputSoFar gives the reported output, or else an estimate.
func (m *Meter) OutputSoFar() int64 {
	if m.HasOutput {
		return m.Tokens.Output
	}
	return max(m.Tokens.Output, TokensIn(m.Generated))
}

// Usage gives the counts to charge, and whether any is an estimate.
func (m *Meter) Usage(estimatedInput Tokens) (tokens Tokens, estimated bool) {
	tokens = m.Tokens
	tokens.Output = m.OutputSoFar()
	switch {
	case m.HasInput:
	case m.Total > 0:
		tokens.Output = min(tokens.Output, m.Total)
		tokens.Input = m.Total - tokens.Output
	default:
		tokens = tokens.Plus(estimatedInput)
	}
	return tokens.Plus(m.Hidden), !m.HasInput || !m.HasOutput
}
