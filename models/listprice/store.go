package listprice

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/price"
)

const topic db.Topic = "list-prices"

// Store holds the site's catalogue, and which prices came from it.
type Store struct {
	db       *db.DB
	prices   *price.Store
	channels *channel.Store
	edition  *db.Snapshot[*edition]
}

// NewStore makes the store. It reads nothing until it is asked.
func NewStore(d *db.DB, prices *price.Store, channels *channel.Store) *Store {
	load := func(ctx context.Context) (*edition, error) { return loadEdition(d.Read(ctx)) }
	return &Store{db: d, prices: prices, channels: channels, edition: db.NewSnapshot(d, load, topic)}
}

// Catalogue gives today's list prices with no query.
func (s *Store) Catalogue(ctx context.Context) (*Catalogue, error) {
	current, err := s.edition.Get(ctx)
	if current == nil {
		return nil, err
	}
	return current.on(s.db.Now()), err
}

// edition is the list in force. Its entries have start dates, so it gives a catalogue for each day.
type edition struct {
	file     File
	imported bool
	building sync.Mutex
	latest   atomic.Pointer[daily]
}

type daily struct {
	day       time.Time
	catalogue *Catalogue
}

func loadEdition(query *gorm.DB) (*edition, error) {
	own, err := builtin()
	if err != nil {
		return nil, err
	}
	stored, err := db.First[importedFile](query.Where("listed_on >= ?", own.Date))
	if err != nil {
		return nil, err
	}
	if stored == nil {
		return &edition{file: own}, nil
	}
	file, err := Parse([]byte(stored.Content))
	if err != nil {
		return nil, err
	}
	return &edition{file: file.over(own), imported: true}, nil
}

func (e *edition) on(now time.Time) *Catalogue {
	day := now.Truncate(24 * time.Hour)
	if held := e.latest.Load(); held != nil && held.day.Equal(day) {
		return held.catalogue
	}
	e.building.Lock()
	defer e.building.Unlock()
	if held := e.latest.Load(); held != nil && held.day.Equal(day) {
		return held.catalogue
	}
	catalogue := newCatalogue(e.file, dayOf(now))
	catalogue.Imported = e.imported
	e.latest.Store(&daily{day: day, catalogue: catalogue})
	return catalogue
}

func dayOf(moment time.Time) string { return moment.UTC().Format(time.DateOnly) }
