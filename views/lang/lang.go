// Package lang translates phrases. The English text is the key, and zh.tsv holds the Simplified Chinese, which is model-translated.
package lang

import (
	_ "embed"
	"fmt"
	"strings"
	"sync"

	"golang.org/x/text/language"

	"github.com/stile-console/stile/internal/phrase"
)

// Language is a language of the console, as an account stores it.
type Language string

// The languages.
const (
	English Language = "en"
	Chinese Language = "zh"
)

//go:embed zh.tsv
var chineseLines string

// ChineseCatalog maps English to Chinese. Each line holds the two, separated by a tab.
var ChineseCatalog = sync.OnceValue(func() map[phrase.Text]string {
	catalog := map[phrase.Text]string{}
	for line := range strings.Lines(chineseLines) {
		if english, chinese, found := strings.Cut(strings.TrimRight(line, "\r\n"), "\t"); found {
			catalog[phrase.Text(english)] = chinese
		}
	}
	return catalog
})

// Choose takes the account's language, or else the browser's first that Stile speaks.
func Choose(account, acceptLanguage string) Language {
	if account != "" {
		return Language(account)
	}
	tags, _, _ := language.ParseAcceptLanguage(acceptLanguage) // A broken header gives no tags.
	for _, tag := range tags {
		if base, _ := tag.Base(); base.String() == string(English) || base.String() == string(Chinese) {
			return Language(base.String())
		}
	}
	return English
}

// Tag is the language as HTML names it.
func (l Language) Tag() string {
	if l == Chinese {
		return "zh-Hans"
	}
	return "en"
}

// Say puts a message into the language, with the phrases among its arguments.
func (l Language) Say(message phrase.Message) string {
	format := string(message.Text)
	if l == Chinese {
		if chinese, found := ChineseCatalog()[message.Text]; found {
			format = chinese
		}
	}
	if len(message.Args) == 0 {
		return format
	}
	args := make([]any, len(message.Args))
	for i, arg := range message.Args {
		switch inner := arg.(type) {
		case phrase.Text:
			args[i] = l.Say(phrase.New(inner))
		case phrase.Message:
			args[i] = l.Say(inner)
		default:
			args[i] = arg
		}
	}
	return fmt.Sprintf(format, args...)
}
