package listprice

import (
	"regexp"
	"slices"
	"strings"
)

var (
	dashedDate = regexp.MustCompile(`-(20\d\d)-(\d\d)-(\d\d)\b`)
	// hostPrefix is Bedrock's region or maker, as in "us.anthropic.".
	hostPrefix = regexp.MustCompile(`^[a-z-]+\.([a-z].*)$`)
	// revision is Bedrock's. Past the first it names another model, unless a date says which is meant.
	revision = regexp.MustCompile(`(?:-v1(?::0)?|(-20\d{6})-v\d(?::0)?)$`)
	// snapshot is a whole date, as in -20250929 and -251201, or Google's -001.
	snapshot = regexp.MustCompile(`(?:(?:(?:-v\d)?-20|-)2\d(?:0[1-9]|1[0-2])[0-3]\d|-00\d)$`)
	// release may or may not keep the price, as in -latest, -0528 and -09-2025.
	release = regexp.MustCompile(`-(?:latest|default|\d{4}|\d\d-\d\d|\d\d-\d{4})$`)
	preview = regexp.MustCompile(`-(?:preview|exp)$`)
)

// keyOf gives one spelling for "Claude-Sonnet-4.5@2025-09-29" and "claude-sonnet-4-5-20250929".
func keyOf(name string) string {
	key := []byte(strings.ToLower(strings.TrimSpace(name)))
	for i := 1; i+1 < len(key); i++ {
		if key[i] == '@' || (key[i] == '.' && isDigit(key[i-1]) && isDigit(key[i+1])) {
			key[i] = '-'
		}
	}
	return dashedDate.ReplaceAllString(string(key), "-$1$2$3")
}

func isDigit(char byte) bool { return '0' <= char && char <= '9' }

// readings lists what a name may stand for, the most exact first. One that is open needs an open alias.
// Only marks that are known to keep the model are taken off, so "-pro", "-tts" or ":free" never are.
func readings(name string) []alias {
	var dated, undated, unreleased []alias
	for _, key := range withoutPrefixes(keyOf(name)) {
		plain := revision.ReplaceAllString(key, "$1")
		dated = append(dated, alias{name: key}, alias{name: plain})
		plain = snapshot.ReplaceAllString(plain, "")
		undated = append(undated, alias{name: plain})
		plain = release.ReplaceAllString(plain, "")
		final := preview.ReplaceAllString(plain, "")
		unreleased = append(unreleased, alias{name: plain, open: true}, alias{name: final, open: true})
	}
	return slices.Concat(dated, undated, unreleased)
}

// withoutPrefixes gives a key, and then what is left of it as each prefix goes.
func withoutPrefixes(key string) []string {
	if _, rest, isPath := strings.Cut(key, "/"); isPath {
		return append([]string{key}, withoutPrefixes(rest)...)
	}
	if parts := hostPrefix.FindStringSubmatch(key); parts != nil {
		return append([]string{key}, withoutPrefixes(parts[1])...)
	}
	return []string{key}
}
