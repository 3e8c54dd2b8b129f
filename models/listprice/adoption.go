package listprice

import (
	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/price"
)

const lockName = "list-prices"

// adoption says where a price came from. It goes when the price does.
type adoption struct {
	PriceID int64 `gorm:"primaryKey;autoIncrement:false" json:"-"`
	// Model is the name that was looked up, and Entry what it found.
	Model   string `json:"model"`
	Entry   string `json:"entry"`
	Percent int64  `json:"percent"`
	// Rates are those last taken or declined. A price that has others was set by hand.
	Rates price.Rates `gorm:"serializer:json" json:"-"`
}

func (adoption) TableName() string { return "price_adoptions" }

func (a adoption) store(tx *db.Tx) error { return tx.Upsert(&a, "model", "entry", "percent", "rates") }

// adoptions reads them all, by the id of their price.
func adoptions(query *gorm.DB) (map[int64]adoption, error) {
	rows, err := db.All[adoption](query)
	byPrice := make(map[int64]adoption, len(rows))
	for _, row := range rows {
		byPrice[row.PriceID] = row
	}
	return byPrice, err
}

// lockCatalogue reads the list as it is stored, since another replica may just have imported one.
func lockCatalogue(tx *db.Tx) (*Catalogue, error) {
	if err := tx.LockName(lockName); err != nil {
		return nil, err
	}
	current, err := loadEdition(tx.DB)
	if err != nil {
		return nil, err
	}
	return current.on(tx.Now), nil
}

// overwrite replaces a price's rates, unless it was edited after it was read.
func overwrite(tx *db.Tx, read price.Price, rates price.Rates) (price.Price, error) {
	input := price.InputOf(rates)
	input.Version = &read.Version
	return price.Edit(tx, read.ID, input)
}

func errStale() error {
	return fault.Conflict("The prices or the catalogue have changed since this was shown. Reload and look again.")
}
