package usage

import "fmt"

const (
	planCost    = "CASE WHEN payer = 'plan' THEN cost ELSE 0 END"
	balanceCost = "CASE WHEN payer = 'balance' THEN cost ELSE 0 END"
	// eventSums are the columns of a rollup, as sumsOf gives them.
	eventSums = "COUNT(*), SUM(CASE WHEN state = 'expired' OR ending NOT IN ('', 'abandoned') THEN 1 ELSE 0 END), SUM(cost), SUM(" + planCost + "), SUM(" + balanceCost + "), " +
		"SUM(input_tokens), SUM(output_tokens), SUM(latency_ms)"
)

// comparisons lists what Check compares. Before the horizon, rollups stand in for the events that were pruned.
func comparisons(horizon, firstMark int64) []comparison {
	ended := fmt.Sprintf(" FROM usage_events WHERE state <> 'reserved' AND started_at >= %d", horizon*1e6)
	pruned := fmt.Sprintf(" FROM usage_rollups WHERE scope > 0 AND start_second < %d", horizon)
	start := func(step int64) string {
		return fmt.Sprintf("CAST((started_at - started_at %% %d) / 1000000 AS SIGNED)", step*1e6)
	}
	quarter, day := start(quarterSeconds), start(daySeconds)
	return []comparison{
		{"balance", "user_id", "balance,last_entry", "user_id, balance, last_entry FROM usage_accounts", []string{
			"user_id, SUM(amount), COUNT(*) FROM balance_entries GROUP BY user_id",
		}},
		{"statement", "user_id,number", "balance", "user_id, number, balance FROM balance_entries", []string{
			"user_id, number, SUM(amount) OVER (PARTITION BY user_id ORDER BY number) FROM balance_entries",
		}},
		{"calls paid from the balance", "user_id", "cost", "user_id, -amount AS cost FROM balance_entries WHERE kind = 'calls'", []string{
			"user_id, SUM(" + balanceCost + ")" + ended + " GROUP BY user_id",
			"scope, balance_cost" + pruned,
		}},
		{"running totals", "user_id", "spent,plan_spent", "user_id, spent, plan_spent FROM usage_accounts", []string{
			"user_id, SUM(cost), SUM(" + planCost + ")" + ended + " GROUP BY user_id",
			"scope, cost, plan_cost" + pruned,
		}},
		{"reservations", "user_id", "open_calls,reserved,plan_reserved,balance_reserved", "user_id, open_calls, reserved, plan_reserved, balance_reserved FROM usage_accounts", []string{
			"user_id, 1, reserved, CASE WHEN payer = 'plan' THEN reserved ELSE 0 END, CASE WHEN payer = 'balance' THEN reserved ELSE 0 END FROM usage_events WHERE state = 'reserved'",
		}},
		{"key totals", "key_id", "spent", "key_id, spent FROM usage_key_totals", []string{
			"key_id, SUM(cost)" + ended + " AND key_id > 0 GROUP BY key_id",
			"detail_id, cost" + pruned + " AND detail_id > 0",
		}},
		{"windows", "user_id,charged_second", "spent,plan_spent", fmt.Sprintf(`m.user_id, charged_second,
			COALESCE(LEAD(spent_before) OVER (PARTITION BY m.user_id ORDER BY charged_second), a.spent) - spent_before AS spent,
			COALESCE(LEAD(plan_spent_before) OVER (PARTITION BY m.user_id ORDER BY charged_second), a.plan_spent) - plan_spent_before AS plan_spent
			FROM usage_marks m JOIN usage_accounts a ON a.user_id = m.user_id WHERE charged_second >= %d`, firstMark), []string{
			fmt.Sprintf("user_id, charged_second, cost, %s FROM usage_events WHERE charged_second >= %d", planCost, firstMark),
		}},
		{"rollups", "scope,start_second,detail_id,model,channel_id", sumColumns,
			fmt.Sprintf("scope, start_second, detail_id, model, channel_id, %s FROM usage_rollups WHERE start_second >= %d", sumColumns, horizon), []string{
				"user_id, " + quarter + ", key_id, model, channel_id, " + eventSums + ended + " GROUP BY 2, 3, 4, 5, 6",
				fmt.Sprint(siteQuarters) + ", " + quarter + ", 0, model, channel_id, " + eventSums + ended + " GROUP BY 3, 5, 6",
				fmt.Sprint(userDays) + ", " + day + ", user_id, '', 0, " + eventSums + ended + " GROUP BY 3, 4",
			}},
	}
}
