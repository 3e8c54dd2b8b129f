package ledger

import (
	"context"
	"fmt"
	"strings"

	"gorm.io/gorm"
)

// maxDifferences is how many rows one comparison reports.
const maxDifferences = 100

// Difference is a stored figure that the events and the statements do not bear out.
type Difference struct {
	What, Where      string
	Stored, Computed int64
}

func (d Difference) String() string {
	return fmt.Sprintf("%s (%s): stored %d, computed %d", d.What, d.Where, d.Stored, d.Computed)
}

// Comparison sets stored rows against those computed from their sources. With no source, every figure should be 0.
// Every query is what follows SELECT: the keys, then the figures.
type Comparison struct {
	Name, Keys, Figures string
	Stored              string
	Computed            []string
}

// Check recomputes balances, running totals, windows and rollups, runs what other areas add,
// and gives the differences. It reads one snapshot, so calls may go on meanwhile.
func (l *Ledger) Check(ctx context.Context, more ...Comparison) ([]Difference, error) {
	var differences []Difference
	err := l.db.ReadTogether(ctx, func(query *gorm.DB) error {
		horizon, err := readHorizon(query)
		if err != nil {
			return err
		}
		firstMark := max(horizon, l.db.Now().Unix()-longestWindowSeconds)
		for _, c := range append(comparisons(horizon, firstMark), more...) {
			found, err := c.run(query)
			if err != nil {
				return fmt.Errorf("check %s: %w", c.Name, err)
			}
			differences = append(differences, found...)
		}
		return nil
	})
	return differences, err
}

// sql selects the rows that differ: their keys, and then each figure as stored and as computed.
func (c Comparison) sql() string {
	var sums, unequal []string
	for figure := range strings.SplitSeq(c.Figures, ",") {
		stored := "SUM(is_stored * " + figure + ")"
		computed := "SUM((1 - is_stored) * " + figure + ")"
		sums = append(sums, stored, computed)
		unequal = append(unequal, stored+" <> "+computed)
	}
	union := "SELECT 1 AS is_stored, " + c.Stored
	for _, computed := range c.Computed {
		union += " UNION ALL SELECT 0, " + computed
	}
	return fmt.Sprintf("SELECT %[1]s, %[2]s FROM (%[3]s) AS sides GROUP BY %[1]s HAVING %[4]s LIMIT %[5]d",
		c.Keys, strings.Join(sums, ", "), union, strings.Join(unequal, " OR "), maxDifferences)
}

func (c Comparison) run(query *gorm.DB) ([]Difference, error) {
	rows, err := query.Raw(c.sql()).Rows()
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	keys := strings.Split(c.Keys, ",")
	figures := strings.Split(c.Figures, ",")
	place := make([]string, len(keys))
	pairs := make([]Difference, len(figures))
	var targets []any
	for i := range place {
		targets = append(targets, &place[i])
	}
	for i := range pairs {
		targets = append(targets, &pairs[i].Stored, &pairs[i].Computed)
	}
	var differences []Difference
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		for i, key := range keys {
			place[i] = key + "=" + place[i]
		}
		for i, pair := range pairs {
			if pair.Stored != pair.Computed {
				pair.What = c.Name + ": " + figures[i]
				pair.Where = strings.Join(place, " ")
				differences = append(differences, pair)
			}
		}
	}
	return differences, rows.Err()
}
