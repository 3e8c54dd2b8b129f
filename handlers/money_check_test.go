package handlers_test

import (
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
)

// moneyBooks says where all the money came from and where it is. Only usedUp is the model's figure.
type moneyBooks struct {
	// paid is less what has gone back, given is codes and root's credits, and lost is what refunds did not find.
	paid, given, lost money.Micros

	balances, heldInTerms   money.Micros
	spentOnCalls, usedUp    money.Micros
	forfeited, heldByNobody money.Micros
}

func (b moneyBooks) cameIn() money.Micros { return b.paid + b.given + b.lost }

func (b moneyBooks) ofUsers() money.Micros { return b.balances + b.heldInTerms }

// moneyStatement adds up a user's lines by kind.
type moneyStatement map[ledger.Kind]money.Micros

// check holds the server to the model, and the money to its sum.
func (h *moneyHistory) check() moneyBooks {
	var books moneyBooks
	for _, holder := range h.holders() {
		books.heldInTerms += h.checkHolder(holder)
	}
	h.checkBalances(&books)
	h.checkOrders(&books)
	h.checkTerms(&books)
	accounted := books.ofUsers() + books.spentOnCalls + books.usedUp + books.forfeited + books.heldByNobody
	require.Equal(h.t, books.cameIn(), accounted, "money appeared or vanished: %+v", books)
	h.s.RequireSoundBooks(h.t)
	return books
}

func readAll[Row any](h *moneyHistory) []Row {
	rows, err := db.All[Row](h.s.DB.Read(h.t.Context()).Order("id"))
	require.NoError(h.t, err)
	return rows
}

// checkHolder compares the live subscription, and gives what the server says its open terms are worth.
func (h *moneyHistory) checkHolder(holder *moneyHolder) (worth money.Micros) {
	want := h.live(holder)
	got, err := h.s.Plans.Live(h.t.Context(), holder.Subject)
	require.NoError(h.t, err)
	require.Equal(h.t, want != nil, got != nil, "whether %s has a plan", holder.name)
	if want == nil {
		return 0
	}
	want.id = got.ID
	require.Equal(h.t, want.plan.id, *got.PlanID, "the plan of %s", holder.name)
	require.Equal(h.t, want.end, got.ExpiresAt.UTC(), "the end of %s", holder.name)
	require.Equal(h.t, want.trial, got.Trial, "whether %s is on trial", holder.name)
	require.Equal(h.t, want.renewal != nil, got.AutoRenew, "whether %s renews", holder.name)

	type openTerm struct {
		start, end string
		worth      money.Micros
	}
	stamp := func(at time.Time) string { return at.UTC().Format(time.DateTime) }
	var wantTerms, gotTerms []openTerm
	for _, term := range h.openTerms(holder) {
		_, decider := h.used(term)
		h.reach(decider)
		wantTerms = append(wantTerms, openTerm{stamp(term.start), stamp(term.end), h.worth(term)})
	}
	credits, err := h.s.Plans.Credits(h.t.Context(), *got)
	require.NoError(h.t, err)
	for _, credit := range credits {
		gotTerms = append(gotTerms, openTerm{stamp(credit.Term.StartsAt), stamp(credit.Term.KeptUntil), credit.Amount})
		worth += credit.Amount
	}
	require.Equal(h.t, wantTerms, gotTerms, "the open terms of %s", holder.name)
	return worth
}

func (h *moneyHistory) checkBalances(books *moneyBooks) {
	entries := readAll[ledger.Entry](h)
	for _, user := range h.users {
		balance, err := h.s.Ledger.Balance(h.t.Context(), user.ID)
		require.NoError(h.t, err)
		require.Equal(h.t, user.balance, balance, "the balance of %s", user.Username)
		statement := moneyStatement{}
		for _, entry := range entries {
			if entry.UserID == user.ID {
				statement[entry.Kind] += entry.Amount
			}
		}
		h.statements[user.ID] = statement
	}
	for _, statement := range h.statements {
		books.given += statement[ledger.KindCode]
		books.spentOnCalls -= statement[ledger.KindCalls]
		for _, sum := range statement {
			books.balances += sum
		}
	}
}

func (h *moneyHistory) checkOrders(books *moneyBooks) {
	type state struct {
		number                              string
		status                              billing.Status
		flag                                billing.Flag
		dollars, amount, refunded, disputed money.Micros
	}
	orders, steps := readAll[billing.Order](h), h.sumsOfOrders()
	require.Len(h.t, orders, len(h.orders))
	for i, got := range orders {
		want := h.orders[i]
		require.Equal(h.t,
			state{
				want.number, want.status, want.flag, want.dollars,
				want.inCurrency(want.dollars), want.inCurrency(want.refunded), want.inCurrency(want.disputed),
			},
			state{got.Number, got.Status, got.Flag, got.Dollars, got.Amount, got.Refunded, got.Disputed},
			"order %d", got.ID)
		if got.Status == billing.Paid {
			books.addOrder(got, steps[got.ID])
		}
	}
}

// orderSums adds up an order's steps by kind.
type orderSums map[billing.StepKind]money.Micros

func (h *moneyHistory) sumsOfOrders() map[int64]orderSums {
	sums := map[int64]orderSums{}
	for _, step := range readAll[billing.Step](h) {
		if sums[step.OrderID] == nil {
			sums[step.OrderID] = orderSums{}
		}
		sums[step.OrderID][step.Kind] += step.Dollars
	}
	return sums
}

func (b *moneyBooks) addOrder(order billing.Order, sums orderSums) {
	kept := (order.Amount - order.Refunded - order.Disputed) * money.Dollar / order.Rate
	b.paid += kept
	b.given += sums[billing.StepSettled]
	if sums[billing.StepHeld] > 0 {
		b.heldByNobody += kept
		return
	}
	b.forfeited -= sums[billing.StepFromWithheld]
	// What a won dispute brought back and did not pass on makes up for a loss.
	b.lost += sums[billing.StepUnrecovered] - (sums[billing.StepReinstated] - sums[billing.StepRestored])
}

// checkTerms compares every term that was ever sold. They are read from their table, as they outlive their holders.
func (h *moneyHistory) checkTerms(books *moneyBooks) {
	type sale struct {
		payerID                    int64
		price, credited, forfeited money.Micros
	}
	terms := readAll[plan.PaidTerm](h)
	require.Len(h.t, terms, len(h.terms))
	for i, got := range terms {
		want := h.terms[i]
		require.Equal(h.t,
			sale{want.payer.ID, want.price, want.credited, want.forfeited},
			sale{got.PayerID, got.Price, got.Credited, got.Forfeited}, "term %d", got.ID)
		used, _ := h.used(want)
		books.usedUp += used - want.takenInDays
		books.forfeited += got.Forfeited
		if want.endedWithPayer {
			books.forfeited += got.Credited
		}
	}
}
