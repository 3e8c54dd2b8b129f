package billing

import "github.com/stile-console/stile/models/ledger"

// Comparisons are what the check of the books asks of orders.
var Comparisons = []ledger.Comparison{{
	Name: "where a paid order's money went", Keys: "id", Figures: "usd_micros",
	Stored:   "id, usd_micros FROM orders WHERE status = 'paid'",
	Computed: []string{"order_id, usd_micros FROM order_steps WHERE kind IN ('to_balance', 'to_term', 'held')"},
}, {
	Name: "refunds and disputes", Keys: "id", Figures: "refunded_micros,disputed_micros",
	Stored: "id, refunded_micros, disputed_micros FROM orders",
	Computed: []string{
		"order_id, amount_micros, 0 FROM order_steps WHERE kind = 'refunded'",
		"order_id, 0, amount_micros FROM order_steps WHERE kind = 'disputed'",
		"order_id, 0, -amount_micros FROM order_steps WHERE kind = 'reinstated'",
	},
}, {
	// The orders of a deleted user no longer name them.
	Name: "orders on the statement", Keys: "user_id", Figures: "amount",
	Stored: `user_id, amount FROM balance_entries
		WHERE kind IN ('topup', 'reversal') AND user_id IN (SELECT id FROM users)`,
	Computed: []string{`user_id, CASE kind WHEN 'from_balance' THEN -step.usd_micros ELSE step.usd_micros END
		FROM order_steps AS step JOIN orders ON orders.id = order_id
		WHERE kind IN ('to_balance', 'settled', 'restored', 'from_balance') AND user_id IS NOT NULL`},
}, {
	Name: "terms paid by orders", Keys: "order_id", Figures: "usd_micros",
	Stored: "order_id, usd_micros FROM subscription_payments WHERE order_id > 0",
	Computed: []string{`order_id, usd_micros FROM order_steps
		WHERE kind = 'to_term' AND order_id IN (SELECT order_id FROM subscription_payments)`},
}}
