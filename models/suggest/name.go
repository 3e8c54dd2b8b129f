package suggest

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// name is what a model's name tells about it.
type name struct {
	words []string
	// major and minor are zero if the name has no version.
	major, minor int
}

var (
	wordPattern = regexp.MustCompile(`[a-z]+`)
	// versionPattern finds 4-5 or 4.5, and passes over dates and sizes such as 20250514, 70b and 32k.
	versionPattern = regexp.MustCompile(`(?:^|\D)(1?\d)(?:[.-](\d\d?))?(?:$|[^\dbk])`)
)

func readName(text string) name {
	text = strings.ToLower(text)
	read := name{words: wordPattern.FindAllString(text, -1)}
	if version := versionPattern.FindStringSubmatch(text); version != nil {
		read.major, _ = strconv.Atoi(version[1]) // The pattern lets only digits through.
		read.minor, _ = strconv.Atoi(version[2]) // A missing one is zero.
	}
	return read
}

// has matches whole words, so that "gemini" is no "mini".
func (n name) has(words ...string) bool {
	return slices.ContainsFunc(n.words, func(word string) bool { return slices.Contains(words, word) })
}

// isSpecialised reports a model for something other than a conversation in text.
func (n name) isSpecialised() bool {
	embeds := slices.ContainsFunc(n.words, func(word string) bool { return strings.Contains(word, "embed") })
	return embeds || n.has(
		"bge", "gte", "voyage", "rerank", "reranker", "moderation", "guard", "search", "research", "ocr",
		"tts", "whisper", "transcribe", "audio", "realtime", "image", "imagen", "dall", "flux", "sora", "veo",
	)
}

func (n name) isSmall() bool {
	return n.has("haiku", "mini", "nano", "luna", "flash", "lite", "air", "small")
}

// isPremium reports a model that costs several times what its maker's everyday one does.
func (n name) isPremium() bool {
	return n.has("fable", "mythos", "astra") || (n.has("pro") && n.has("gpt", "o"))
}

func (n name) isClaude() bool { return n.has("claude", "haiku", "sonnet", "opus") }

func (n name) isGPT() bool { return n.has("gpt", "codex") }
