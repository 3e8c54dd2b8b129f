package importer

import (
	"encoding/json"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/price"
)

var (
	notModels = []string{"sample_spec", "fallback_generalizations"}
	// imageSize is in the names of entries such as "hd/1024-x-1024/dall-e-3".
	imageSize = regexp.MustCompile(`(^|/)(\d+|max)-x-(\d+|max)/`)
	// ownModels are those that LiteLLM lists under their maker's prefix, which no client sends.
	ownModels = regexp.MustCompile(`(?i)^(xai/grok|dashscope/qw|moonshot/|zai/glm|minimax/minimax|deepseek/|mistral/` +
		`|gemini/gemini|perplexity/sonar|voyage/voyage)[^/]*$`)
)

// liteLLMFile is model_prices_and_context_window.json.
type liteLLMFile struct {
	entries map[string]json.RawMessage
	// sized has the image models whose price depends on size or quality.
	sized map[string]bool
}

func readLiteLLM(entries map[string]json.RawMessage) parsed {
	file := liteLLMFile{entries: map[string]json.RawMessage{}, sized: map[string]bool{}}
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		file.entries[strings.TrimSpace(name)] = entries[name]
		if imageSize.MatchString(name) {
			file.sized[path.Base(name)] = true
		}
	}
	return file.apply
}

func (f liteLLMFile) apply(r *run) error {
	book, err := r.priceBook()
	if err != nil {
		return err
	}
	r.total = len(f.entries)
	for _, model := range slices.Sorted(maps.Keys(f.entries)) {
		if err := f.put(book, model); err != nil {
			return err
		}
		r.step()
	}
	return nil
}

func (f liteLLMFile) put(book priceBook, model string) error {
	item := priceName(model)
	if slices.Contains(notModels, model) || strings.Contains(model, "*") || imageSize.MatchString(model) {
		book.skip(book.count, item, "It is a sample, a pattern or a size, not a model.")
		return nil
	}
	entry := newLiteLLMEntry(model, f.entries[model])
	rates, err := entry.rates()
	if err != nil {
		if stored := book.stored[model]; len(stored) > 0 && stored[0].Input == 0 && stored[0].Output == 0 {
			book.noteFirst(item, "Its tokens are free here, perhaps from an earlier import of a zero. Check that price.")
		}
		return book.skipRefused(book.count, item, err)
	}
	if rates.Unit == price.PerImage && rates.Output == 0 && f.sized[path.Base(model)] {
		entry.notes = append(entry.notes, "This is the price of its plain size and quality. Others cost more.")
	}
	for _, name := range f.namesOf(model) {
		if err := book.put(name, nil, keepingExtras(rates)); err != nil {
			return book.skipRefused(book.count, item, err)
		}
	}
	for _, note := range entry.notes {
		book.note(item, note)
	}
	return nil
}

func (f liteLLMFile) namesOf(model string) []string {
	bare := path.Base(model)
	if _, listed := f.entries[bare]; listed || !ownModels.MatchString(model) {
		return []string{model}
	}
	return []string{model, bare}
}

// keepingExtras leaves the fees that the file is often silent on, since without its rate a search would be free.
func keepingExtras(listed price.Rates) func(price.Rates) price.Rates {
	return func(stored price.Rates) price.Rates {
		rates := listed
		rates.FileSearch = stored.FileSearch
		if rates.Search == nil {
			rates.Search = stored.Search
		}
		rates.ServicePercent = map[string]int64{}
		maps.Copy(rates.ServicePercent, stored.ServicePercent)
		maps.Copy(rates.ServicePercent, listed.ServicePercent)
		return rates
	}
}

func priceName(model string) phrase.Message { return phrase.New("Price of %s", check.Clip(model, 120)) }
