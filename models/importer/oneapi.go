package importer

import (
	"cmp"
	"context"
	"math"
	"strconv"
	"strings"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
)

// The other panel's own constants.
const (
	defaultQuotaPerDollar = "500000"
	sourceEnabled         = 1
	sourceDeletedUser     = 3
	sourceAdmin           = 10
	sourceRoot            = 100
	defaultGroup          = "default"
)

// importedItem ties something in a source to what it became here.
type importedItem struct {
	Fingerprint string `gorm:"primaryKey"`
	TargetID    int64
}

// panelImport is the import of a one-api or new-api database.
type panelImport struct {
	*run
	tables         sourceTables
	options        map[string]string
	quotaPerDollar float64
	// wellKnown holds the ids of the source's users whose password is the default one.
	wellKnown map[string]bool
	earlier   map[string]int64
	// userIDs maps the source's users to those that are here now.
	userIDs map[string]int64
}

func readOneAPI(ctx context.Context, accounts *account.Store, job Job) (parsed, error) {
	tables, err := loadOneAPI(ctx, job)
	if err != nil {
		return nil, err
	}
	source := panelImport{tables: tables, options: map[string]string{}, wellKnown: map[string]bool{}}
	for _, option := range tables["options"] {
		source.options[option["key"]] = option["value"]
	}
	source.quotaPerDollar, err = strconv.ParseFloat(cmp.Or(source.options["QuotaPerUnit"], defaultQuotaPerDollar), 64)
	if err != nil || !(source.quotaPerDollar > 0) {
		return nil, fault.Invalid("", "The option QuotaPerUnit is not a positive number.")
	}
	// Only a root starts with that password, and hashing is too slow to try it on everyone. Sign-in refuses it for all.
	for _, user := range tables["users"] {
		source.wellKnown[user["id"]] = user.number("role") >= sourceRoot && accounts.PasswordMatches(user["password"], account.WellKnownPassword)
	}
	return func(r *run) error {
		p := source
		p.run, p.userIDs, p.earlier = r, map[string]int64{}, map[string]int64{}
		return p.apply()
	}, nil
}

func (p *panelImport) apply() error {
	items, err := db.All[importedItem](p.tx.DB)
	if err != nil {
		return err
	}
	for _, item := range items {
		p.earlier[item.Fingerprint] = item.TargetID
	}
	p.total = len(p.tables["users"]) + len(p.tables["tokens"]) + len(p.tables["channels"])
	for _, part := range []func() error{p.importUsers, p.importKeys, p.importChannels, p.importPrices} {
		if err := part(); err != nil {
			return err
		}
	}
	return nil
}

// once imports each row of a table that no earlier run has. Add gives the new id, or 0 if it skipped the row.
func (p *panelImport) once(table string, count *Count, identity []string, add func(row sourceRow) (int64, error)) error {
	for _, row := range p.tables[table] {
		p.step()
		fingerprint := fingerprintOf(table, row, identity)
		if _, imported := p.earlier[fingerprint]; imported {
			count.Kept++
			continue
		}
		id, err := add(row)
		if err == nil && id != 0 {
			count.Added++
			p.earlier[fingerprint], err = id, p.tx.Create(&importedItem{Fingerprint: fingerprint, TargetID: id}).Error
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func fingerprintOf(table string, row sourceRow, identity []string) string {
	parts := []string{string(OneAPI), table}
	for _, column := range identity {
		parts = append(parts, row[column])
	}
	return secret.Hash(strings.Join(parts, "\n"))
}

// dollars converts quota, and stays within what a balance can hold.
func (p *panelImport) dollars(quota int64) money.Micros {
	micros := math.Round(float64(quota) * (float64(money.Dollar) / p.quotaPerDollar))
	return money.Micros(max(min(micros, float64(money.Max)), -float64(money.Max)))
}

// literalNames splits a comma list. The other panel has no wildcards, so a name with one would allow more here.
func literalNames(list string) []string {
	names := []string{}
	for name := range strings.SplitSeq(list, ",") {
		if name = strings.TrimSpace(name); name != "" && !strings.Contains(name, "*") {
			names = append(names, name)
		}
	}
	return names
}
