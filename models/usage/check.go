package usage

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

// comparison sets stored rows against those computed from their sources. Every query selects the keys, then the figures.
type comparison struct {
	name, keys, figures string
	stored              string
	computed            []string
}

// Check recomputes balances, running totals, windows and rollups, and gives the differences. It reads one snapshot, so calls may go on meanwhile.
func (s *Store) Check(ctx context.Context) ([]Difference, error) {
	var differences []Difference
	err := s.snapshot(ctx, func(query *gorm.DB) error {
		horizon, err := horizonOf(query)
		if err != nil {
			return err
		}
		for _, c := range comparisons(horizon, max(horizon, s.db.Now().Unix()-spans[len(spans)-1].seconds)) {
			found, err := c.run(query)
			if err != nil {
				return fmt.Errorf("check %s: %w", c.name, err)
			}
			differences = append(differences, found...)
		}
		return nil
	})
	return differences, err
}

func (c comparison) run(query *gorm.DB) (differences []Difference, err error) {
	keys, figures := strings.Split(c.keys, ","), strings.Split(c.figures, ",")
	var sums, unequal []string
	for _, figure := range figures {
		stored, computed := "SUM(side * "+figure+")", "SUM((1 - side) * "+figure+")"
		sums, unequal = append(sums, stored, computed), append(unequal, stored+" <> "+computed)
	}
	union := "SELECT 1 AS side, " + c.stored + " UNION ALL SELECT 0, " + strings.Join(c.computed, " UNION ALL SELECT 0, ")
	rows, err := query.Raw(fmt.Sprintf("SELECT %[1]s, %[2]s FROM (%[3]s) AS sides GROUP BY %[1]s HAVING %[4]s LIMIT %[5]d",
		c.keys, strings.Join(sums, ", "), union, strings.Join(unequal, " OR "), maxDifferences)).Rows()
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	names, numbers := make([]string, len(keys)), make([]int64, len(sums))
	var targets []any
	for i := range names {
		targets = append(targets, &names[i])
	}
	for i := range numbers {
		targets = append(targets, &numbers[i])
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		for i, key := range keys {
			names[i] = key + "=" + names[i]
		}
		for i, figure := range figures {
			if numbers[2*i] != numbers[2*i+1] {
				differences = append(differences, Difference{c.name + ": " + figure, strings.Join(names, " "), numbers[2*i], numbers[2*i+1]})
			}
		}
	}
	return differences, rows.Err()
}
