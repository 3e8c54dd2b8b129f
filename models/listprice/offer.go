package listprice

import (
	"context"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/price"
)

// Offer is what the catalogue has for the models that lack a price.
type Offer struct {
	// Date is the catalogue's.
	Date    string
	Items   []Offered
	Missing []string
	// Stamp stands for the items, so that only what was shown can be accepted.
	Stamp string
}

// Offered is a served model with its list price.
type Offered struct {
	Model string
	// Listed is the name that found the entry: the model's, or the one that a channel sends in its place.
	Listed string
	Entry  Entry
}

// CheckPercent refuses a percentage of list that cannot be meant.
func CheckPercent(percent int64) error { return check.Between("percent", percent, 1, price.MaxPercent) }

// Offer looks up those of some models that have no price.
func (s *Store) Offer(ctx context.Context, models []string) (Offer, error) {
	table, err := s.prices.Table(ctx)
	if err != nil {
		return Offer{}, err
	}
	channels, err := s.channels.Catalog(ctx)
	if err != nil {
		return Offer{}, err
	}
	catalogue, err := s.Catalogue(ctx)
	if err != nil {
		return Offer{}, err
	}
	return catalogue.lookUp(unpriced(table, models), channels), nil
}

// Accept prices what Offer gave for the same models, or nothing if that is no longer what it gives.
func (s *Store) Accept(ctx context.Context, models []string, stamp string, percent int64) ([]price.Price, error) {
	if err := CheckPercent(percent); err != nil {
		return nil, err
	}
	channels, err := s.channels.Catalog(ctx)
	if err != nil {
		return nil, err
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) ([]price.Price, error) {
		book, err := openBook(tx)
		if err != nil {
			return nil, err
		}
		offer := book.catalogue.lookUp(unpriced(book.table, models), channels)
		if offer.Stamp != stamp {
			return nil, errStale()
		}
		return book.adoptAll(offer.Items, percent)
	})
}

func unpriced(table price.Table, models []string) []string {
	return slices.DeleteFunc(slices.Clone(models), func(model string) bool {
		_, priced := table.Match(model)
		return priced
	})
}

func (c *Catalogue) lookUp(models []string, channels *channel.Catalog) Offer {
	offer := Offer{Date: c.Date, Missing: []string{}}
	sent := upstreamNames(channels)
	for _, model := range models {
		item, found := c.dearest(sent[model])
		if !found {
			// An upstream's name may say nothing, as that of an Azure deployment does.
			item, found = c.dearest([]string{model})
		}
		// As a price's pattern, a name with a star would also price other models.
		if found && !strings.Contains(model, "*") {
			item.Model = model
			offer.Items = append(offer.Items, item)
		} else {
			offer.Missing = append(offer.Missing, model)
		}
	}
	offer.Stamp = stampOf(offer.Items)
	return offer
}

// dearest picks among the names under which channels send one model, since it has one price on all of them.
func (c *Catalogue) dearest(names []string) (best Offered, found bool) {
	for _, name := range slices.Sorted(slices.Values(names)) {
		entry, listed := c.Find(name)
		if listed && (!found || weight(entry.Rates) > weight(best.Entry.Rates)) {
			best, found = Offered{Listed: name, Entry: entry}, true
		}
	}
	return best, found
}

func upstreamNames(channels *channel.Catalog) map[string][]string {
	sent := map[string][]string{}
	for _, upstream := range channels.Upstreams {
		for _, model := range upstream.Models {
			sent[model] = append(sent[model], upstream.UpstreamModel(model))
		}
	}
	return sent
}
