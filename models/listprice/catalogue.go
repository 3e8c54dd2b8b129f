// Package listprice knows what providers charge. It prices nothing by itself: root adopts prices from it.
package listprice

import (
	"path"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/price"
)

// maxRemembered bounds the answers that Find keeps.
const maxRemembered = 20_000

// makers sell their own models. Of two that list a name, the earlier one counts. Any other provider is a host.
var makers = []string{
	"anthropic", "openai", "google", "x-ai", "deepseek", "mistral", "moonshotai",
	"zai", "zhipuai", "minimax", "meta", "cohere", "perplexity", "voyageai",
}

// Entry is a model's list price. Its rates are shared, and must not be modified.
type Entry struct {
	Name string `json:"name"`
	// Provider is whose list it is from.
	Provider string      `json:"provider"`
	Rates    price.Rates `json:"rates"`
}

// Catalogue is the list prices of one day. It is safe for concurrent use.
type Catalogue struct {
	// Date is the day on which the list was made, or imported.
	Date     string
	Imported bool

	makers, hosts index
	answers       sync.Map // name → *Entry
	remembered    atomic.Int64
}

// index has nil for a name whose price cannot be taken, so that no vaguer reading of it finds another.
type index map[alias]*Entry

// newCatalogue takes the prices that hold on a day.
func newCatalogue(file File, day string) *Catalogue {
	c := &Catalogue{Date: file.Date, makers: index{}, hosts: index{}}
	for _, id := range makers {
		for _, seller := range file.Providers {
			if seller.ID == id {
				seller.eachAlias(day, c.addFromMaker)
			}
		}
	}
	for _, seller := range file.Providers {
		if !slices.Contains(makers, seller.ID) {
			seller.eachAlias(day, c.hosts.keepDearest)
		}
	}
	return c
}

// addFromMaker leaves OpenAI's open models to the hosts, since it sells none of them itself.
func (c *Catalogue) addFromMaker(name alias, entry *Entry) {
	if !strings.HasPrefix(name.name, "gpt-oss") {
		c.makers.keepFirst(name, entry)
	}
}

func (p provider) eachAlias(day string, add func(alias, *Entry)) {
	for _, one := range p.Models {
		var entry *Entry
		if rates, err := one.ratesOn(day); err == nil {
			entry = &Entry{Name: one.ID, Provider: p.Name, Rates: rates}
		}
		for _, known := range append(one.Match.aliases(), alias{name: one.ID}) {
			key := keyOf(known.name)
			// A host writes "qwen/qwen3-max" for what clients call "qwen3-max".
			for _, name := range slices.Compact([]string{key, path.Base(key)}) {
				add(alias{name: name}, entry)
				if known.open {
					add(alias{name: name, open: true}, entry)
				}
			}
		}
	}
}

func (x index) keepFirst(name alias, entry *Entry) {
	if _, taken := x[name]; !taken {
		x[name] = entry
	}
}

func (x index) keepDearest(name alias, entry *Entry) {
	held := x[name]
	if held == nil || (entry != nil && weight(entry.Rates) > weight(held.Rates)) {
		x[name] = entry
	}
}

// weight orders rates from cheap to dear.
func weight(rates price.Rates) money.Micros {
	if rates.UnitRate != nil {
		return rates.Input + rates.Output + *rates.UnitRate
	}
	return rates.Input + rates.Output
}

// Find gives a model's list price: its maker's, or else the dearest host's. Asking again is one lookup in a map.
func (c *Catalogue) Find(name string) (Entry, bool) {
	answer, known := c.answers.Load(name)
	if !known {
		answer = c.search(name)
		if len(name) <= price.MaxModelLength && c.remembered.Add(1) <= maxRemembered {
			c.answers.Store(name, answer)
		}
	}
	entry := answer.(*Entry)
	if entry == nil {
		return Entry{}, false
	}
	return *entry, true
}

func (c *Catalogue) search(name string) *Entry {
	all := readings(name)
	for _, sellers := range []index{c.makers, c.hosts} {
		for _, reading := range all {
			entry, listed := sellers[reading]
			if entry != nil && CheckMainRate(reading.name, entry.Rates) != nil {
				return nil
			}
			if listed {
				return entry
			}
		}
	}
	return nil
}
