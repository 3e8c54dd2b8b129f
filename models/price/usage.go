package price

import "github.com/stile-console/stile/internal/dialect"

const (
	// MaxTokens and MaxUnits bound the quantity of a line, so that no charge can overflow.
	MaxTokens = 1_000_000_000
	// MaxUnits is for searches, calls, images and seconds.
	MaxUnits = 100_000
)

// Tokens are the counts of one call. Input is all input, cached or not.
type Tokens struct {
	Input      int64 `json:"input_tokens" gorm:"column:input_tokens"`
	Output     int64 `json:"output_tokens" gorm:"column:output_tokens"`
	CacheRead  int64 `json:"cache_read_tokens" gorm:"column:cache_read_tokens"`
	CacheWrite int64 `json:"cache_write_tokens" gorm:"column:cache_write_tokens"`
}

// Sane brings counts that came from outside into range, with the cached parts inside the input.
func (t Tokens) Sane() Tokens {
	t.Input = within(t.Input, MaxTokens)
	t.Output = within(t.Output, MaxTokens)
	t.CacheRead = within(t.CacheRead, t.Input)
	t.CacheWrite = within(t.CacheWrite, t.Input-t.CacheRead)
	return t
}

func (t Tokens) uncached() int64 { return t.Input - t.CacheRead - t.CacheWrite }

// Usage is all that one call is charged by.
type Usage struct {
	Tokens
	dialect.Details
}

// Sane brings counts that came from outside into range, with each part inside its whole.
func (u Usage) Sane() Usage {
	u.Tokens = u.Tokens.Sane()
	u.LongestInput = within(u.LongestInput, u.Input)
	u.CacheWrite1h = within(u.CacheWrite1h, u.CacheWrite)
	u.CacheReadAudio = within(u.CacheReadAudio, u.CacheRead)
	u.InputAudio = within(u.InputAudio, u.uncached())
	u.InputImage = within(u.InputImage, u.uncached()-u.InputAudio)
	u.OutputAudio = within(u.OutputAudio, u.Output)
	u.OutputImage = within(u.OutputImage, u.Output-u.OutputAudio)
	u.Searches = within(u.Searches, MaxUnits)
	u.FileSearches = within(u.FileSearches, MaxUnits)
	u.Images = within(u.Images, MaxUnits)
	u.Seconds = within(u.Seconds, MaxUnits)
	u.Characters = within(u.Characters, MaxTokens)
	u.ExtraCalls = within(u.ExtraCalls, MaxUnits-1)
	return u
}

func within(count, most int64) int64 { return min(max(count, 0), most) }
