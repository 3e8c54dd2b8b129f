package plan

import "github.com/stile-console/stile/models/ledger"

// Comparisons are what the check of the books asks of paid terms.
var Comparisons = []ledger.Comparison{{
	// Credits from before terms kept their endings have only their lines of the statement.
	Name: "credit for unused terms", Keys: "user_id,updated_at", Figures: "amount",
	Stored: `user_id, updated_at, amount FROM balance_entries WHERE kind = 'refund'
		AND updated_at >= (SELECT MIN(ended_at) FROM subscription_payments WHERE ended_at > 0)`,
	Computed: []string{"payer_id, ended_at, credited_usd_micros FROM subscription_payments"},
}, {
	Name: "what a term gave back", Keys: "id", Figures: "beyond_price",
	Stored: `id, credited_usd_micros + forfeited_usd_micros + refunded_usd_micros - usd_micros AS beyond_price
		FROM subscription_payments WHERE credited_usd_micros + forfeited_usd_micros + refunded_usd_micros > usd_micros`,
}, {
	Name: "paid days", Keys: "subscription_id", Figures: "terms_beyond_end",
	Stored: `subscription_id, 1 AS terms_beyond_end
		FROM subscription_payments AS term JOIN subscriptions ON subscriptions.id = subscription_id
		WHERE ending = '' AND kept_until > term.starts_at AND kept_until > expires_at`,
}}
