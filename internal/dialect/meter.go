package dialect

// BytesPerToken is the rate at which text is estimated.
const BytesPerToken = 4

// Tokens are the counts of one call. Input is all input, cached or not.
type Tokens struct {
	Input, Output, CacheRead, CacheWrite int64
}

// TokensIn estimates the tokens of a text of some bytes.
func TokensIn(length int) int64 { return int64(length+BytesPerToken-1) / BytesPerToken }

// Meter gathers what an upstream reports of one reply, and what is needed to estimate the rest.
type Meter struct {
	Tokens Tokens
	// HasInput and HasOutput say which counts were reported. HasOutput is false again once text follows the report.
	HasInput, HasOutput bool
	// Generated is the bytes of output seen.
	Generated int
	// ResponseID names the reply, if the upstream may keep it.
	ResponseID string
}

// Saw counts bytes of output.
func (m *Meter) Saw(length int) {
	if length > 0 {
		m.Generated += length
		m.HasOutput = false
	}
}

// HasWork reports an upstream that generated something, or says that it did.
func (m *Meter) HasWork() bool { return m.Generated > 0 || m.HasInput || m.HasOutput }

// Usage gives the counts to charge, and whether any is an estimate.
func (m *Meter) Usage(estimatedInput int64) (tokens Tokens, estimated bool) {
	tokens = m.Tokens
	if !m.HasInput {
		tokens.Input += estimatedInput
	}
	if !m.HasOutput {
		tokens.Output = max(tokens.Output, TokensIn(m.Generated))
	}
	return tokens, !m.HasInput || !m.HasOutput
}
