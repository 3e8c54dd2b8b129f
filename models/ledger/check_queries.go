package ledger

import "fmt"

const (
	planCost    = "CASE WHEN payer = 'plan' THEN cost ELSE 0 END"
	balanceCost = "CASE WHEN payer = 'balance' THEN cost ELSE 0 END"
	// eventSums are the columns of a rollup, as sumsOf gives them.
	eventSums = "COUNT(*), SUM(CASE WHEN state = 'expired' OR ending NOT IN ('', 'abandoned') THEN 1 ELSE 0 END), " +
		"SUM(cost), SUM(" + planCost + "), SUM(" + balanceCost + "), " +
		"SUM(input_tokens), SUM(output_tokens), SUM(latency_ms), " +
		"SUM(" + isCosted + "), SUM(state <> 'committed' AND upstream_cost IS NOT NULL), " +
		"SUM(" + isCosted + " * cost), SUM(" + knownCost + "), " +
		"SUM(" + isCosted + " * " + planCost + "), SUM((payer = 'plan') * " + knownCost + "), " +
		"SUM(" + isCosted + " * " + balanceCost + "), SUM((payer = 'balance') * " + knownCost + ")"
	isCosted  = "(state = 'committed' AND upstream_cost IS NOT NULL)"
	knownCost = "COALESCE(upstream_cost, 0)"
)

// startOfStep selects the second at which an event's quarter hour or day began.
func startOfStep(seconds int64) string {
	return fmt.Sprintf("CAST((started_at - started_at %% %d) / 1000000 AS SIGNED)", seconds*1e6)
}

// comparisons lists what Check compares. Before the horizon, rollups stand in for the events that were pruned.
func comparisons(horizon, firstMark int64) []Comparison {
	ended := fmt.Sprintf(" FROM usage_events WHERE state <> 'reserved' AND started_at >= %d", horizon*1e6)
	pruned := fmt.Sprintf(" FROM usage_rollups WHERE scope > %d AND start_second < %d", SiteQuarters, horizon)
	quarter, day := startOfStep(QuarterSeconds), startOfStep(DaySeconds)
	return []Comparison{{
		Name: "balance", Keys: "user_id", Figures: "balance,last_entry",
		Stored:   "user_id, balance, last_entry FROM usage_accounts",
		Computed: []string{"user_id, SUM(amount), COUNT(*) FROM balance_entries GROUP BY user_id"},
	}, {
		Name: "statement", Keys: "user_id,number", Figures: "balance",
		Stored:   "user_id, number, balance FROM balance_entries",
		Computed: []string{"user_id, number, SUM(amount) OVER (PARTITION BY user_id ORDER BY number) FROM balance_entries"},
	}, {
		Name: "calls paid from the balance", Keys: "user_id", Figures: "cost",
		Stored: "user_id, -amount AS cost FROM balance_entries WHERE kind = 'calls'",
		Computed: []string{
			"user_id, SUM(" + balanceCost + ")" + ended + " GROUP BY user_id",
			"scope, balance_cost" + pruned,
		},
	}, {
		Name: "running totals", Keys: "user_id", Figures: "spent,plan_spent",
		Stored: "user_id, spent, plan_spent FROM usage_accounts",
		Computed: []string{
			"user_id, SUM(cost), SUM(" + planCost + ")" + ended + " GROUP BY user_id",
			"scope, cost, plan_cost" + pruned,
		},
	}, {
		Name: "reservations", Keys: "user_id", Figures: "open_calls,reserved,plan_reserved,balance_reserved",
		Stored: "user_id, open_calls, reserved, plan_reserved, balance_reserved FROM usage_accounts",
		Computed: []string{`user_id, 1, reserved,
			CASE WHEN payer = 'plan' THEN reserved ELSE 0 END, CASE WHEN payer = 'balance' THEN reserved ELSE 0 END
			FROM usage_events WHERE state = 'reserved'`},
	}, {
		Name: "key totals", Keys: "key_id", Figures: "spent",
		Stored: "key_id, spent FROM usage_key_totals",
		Computed: []string{
			fmt.Sprintf("key_id, SUM(cost) %s AND key_id > %d GROUP BY key_id", ended, NoKey),
			fmt.Sprintf("detail_id, cost %s AND detail_id > %d", pruned, NoKey),
		},
	}, {
		Name: "windows", Keys: "user_id,charged_second", Figures: "spent,plan_spent",
		Stored: fmt.Sprintf(`m.user_id, charged_second,
			COALESCE(LEAD(spent_before) OVER (PARTITION BY m.user_id ORDER BY charged_second), a.spent)
				- spent_before AS spent,
			COALESCE(LEAD(plan_spent_before) OVER (PARTITION BY m.user_id ORDER BY charged_second), a.plan_spent)
				- plan_spent_before AS plan_spent
			FROM usage_marks m JOIN usage_accounts a ON a.user_id = m.user_id WHERE charged_second >= %d`, firstMark),
		Computed: []string{
			fmt.Sprintf("user_id, charged_second, cost, %s FROM usage_events WHERE charged_second >= %d", planCost, firstMark),
		},
	}, {
		Name: "rollups", Keys: "scope,start_second,detail_id,model,channel_id", Figures: sumColumns,
		Stored: fmt.Sprintf(`scope, start_second, detail_id, model, channel_id, %s
			FROM usage_rollups WHERE start_second >= %d`, sumColumns, horizon),
		Computed: []string{
			fmt.Sprintf("user_id, %s, key_id, model, channel_id, %s GROUP BY 2, 3, 4, 5, 6", quarter, eventSums+ended),
			fmt.Sprintf("%d, %s, 0, model, channel_id, %s GROUP BY 3, 5, 6", SiteQuarters, quarter, eventSums+ended),
			fmt.Sprintf("%d, %s, user_id, '', 0, %s GROUP BY 3, 4", UserDays, day, eventSums+ended),
			fmt.Sprintf("%d, %s, plan_id, '', 0, %s AND payer = 'plan' AND plan_id <> 0 GROUP BY 3, 4",
				PlanDays, day, eventSums+ended),
		},
	}}
}
