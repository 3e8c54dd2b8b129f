package billing

// Flag says why an order needs root's eye. It stays until root settles the order.
type Flag string

// NoFlag is the flag of an order that needs nothing.
const NoFlag Flag = ""

// With these flags, the money went to the balance.
const (
	PlanUnavailable Flag = "plan_unavailable"
	QuoteChanged    Flag = "quote_changed"
	PaidAfterClose  Flag = "paid_after_close"
	PaidTwice       Flag = "paid_twice"
)

// With these, money arrived and was given to nobody.
const (
	UserDeleted  Flag = "user_deleted"
	UnknownOrder Flag = "unknown_order"
	WrongAmount  Flag = "wrong_amount"
	BalanceFull  Flag = "balance_full"
)

// These follow what the payment service said of money that had arrived.
const (
	Refunded     Flag = "refunded"
	RefundFailed Flag = "refund_failed"
	Inquiry      Flag = "inquiry"
	Disputed     Flag = "disputed"
	DisputeLost  Flag = "dispute_lost"
	DisputeWon   Flag = "dispute_won"
)

// CreditUnknown follows money that went back for a term whose early end, and so its credit, is not on record.
const CreditUnknown Flag = "credit_unknown"
