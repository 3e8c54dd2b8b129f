package relay

import (
	"context"
	"slices"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

// trialInput is the length in tokens of the call that CanCall tries.
const trialInput = 10

// CheckName names a step of a call's admission, as the API does.
type CheckName string

// The checks, in the order in which a call meets them.
const (
	CheckRelay     CheckName = "relay"
	CheckAccount   CheckName = "account"
	CheckKey       CheckName = "key"
	CheckModel     CheckName = "model"
	CheckKeyModels CheckName = "key_models"
	CheckPrice     CheckName = "price"
	CheckMoney     CheckName = "money"
	CheckChannel   CheckName = "channel"
)

// Check is one step. Where it fails with an error of the relay's, the detail is what the caller would be told.
type Check struct {
	Name   CheckName      `json:"name"`
	OK     bool           `json:"ok"`
	Detail phrase.Message `json:"detail"`
}

// Verdict says whether a call would be admitted. It lacks the checks that an earlier failure leaves nothing to ask of.
type Verdict struct {
	Allowed bool    `json:"allowed"`
	Checks  []Check `json:"checks"`
}

func (v *Verdict) add(name CheckName, ok bool, detail phrase.Message) {
	v.Checks = append(v.Checks, Check{Name: name, OK: ok, Detail: detail})
}

// addUnless adds a check that passes with a detail, unless it gave a fault.
func (v *Verdict) addUnless(failure error, name CheckName, passed phrase.Text, args ...any) {
	if refusal := fault.From(failure); refusal != nil {
		v.add(name, false, refusal.Message)
		return
	}
	v.add(name, true, phrase.New(passed, args...))
}

// Question asks whether a user can call a model. With ledger.NoKey, no key's limits apply.
type Question struct {
	User  account.User
	KeyID int64
	Model string
}

// CanCall takes a short call with no output limit through the code that admits calls. It holds and counts nothing.
func (r *Relay) CanCall(ctx context.Context, asked Question) (Verdict, error) {
	if err := check.Name("model", &asked.Model, price.MaxModelLength); err != nil {
		return Verdict{}, err
	}
	trial := &runningCall{Call: Call{User: asked.User}, relay: r, input: dialect.Tokens{Input: trialInput}}
	estimate := dialect.Tokens{Input: trialInput, Output: dialect.DefaultOutputLimit}
	trial.request = &dialect.Request{Model: asked.Model, Estimate: estimate}
	var verdict Verdict
	if err := trial.checkCaller(ctx, &verdict, asked.KeyID); err != nil {
		return Verdict{}, err
	}
	if err := trial.checkOffer(ctx, &verdict); err != nil {
		return Verdict{}, err
	}
	verdict.Allowed = !slices.ContainsFunc(verdict.Checks, func(one Check) bool { return !one.OK })
	return verdict, nil
}

func (c *runningCall) checkCaller(ctx context.Context, verdict *Verdict, keyID int64) error {
	features, err := c.relay.needs.FeaturesOf(ctx, c.User)
	if err != nil {
		return err
	}
	gate := features.Decide(feature.Mutate, feature.Relay)
	verdict.add(CheckRelay, gate.Allow, describeGate(gate))
	if c.User.IsActive() {
		verdict.add(CheckAccount, true, phrase.New("The account is active."))
	} else {
		verdict.add(CheckAccount, false, phrase.New("The account is disabled."))
	}
	if keyID == ledger.NoKey {
		return nil
	}
	c.Key, err = c.relay.needs.Keys.Get(ctx, c.User.ID, keyID)
	if err != nil {
		return fault.Blame("token_id", err)
	}
	works := phrase.Text("The key works.")
	if len(c.Key.Addresses) > 0 {
		works = "The key works, but only from the addresses that it lists."
	}
	verdict.addUnless(c.Key.CheckWorks(c.relay.needs.Now()), CheckKey, works)
	return nil
}

func describeGate(gate feature.Decision) phrase.Message {
	switch {
	case gate.Allow:
		return phrase.New("The relay is open to this user.")
	case gate.PublicReason == feature.ReasonMaintenance:
		return phrase.New("The site is down for maintenance.")
	default:
		return phrase.New("The relay is switched off for this user.")
	}
}

func (c *runningCall) checkOffer(ctx context.Context, verdict *Verdict) error {
	catalog, prices, err := c.relay.channelsAndPrices(ctx)
	if err != nil {
		return err
	}
	offer := Offer{Model: c.request.Model, Candidates: catalog.Candidates(c.request.Model)}
	unserved := offer.checkServed(catalog)
	verdict.addUnless(unserved, CheckModel, "Channels that serve it: %d.", len(offer.Candidates))
	if c.Key.ID != ledger.NoKey {
		verdict.addUnless(checkKeyAllows(c.Key, "model", offer.Model), CheckKeyModels, "The key may call this model.")
	}
	if unserved != nil {
		return nil
	}
	if err := c.suitTrial(offer); err != nil {
		return err
	}
	unpriced := offer.findRates(prices, c.relay.needs.SelfMode)
	if unpriced == nil {
		unpriced = c.checkCounted(offer)
	}
	described := describePrice(offer.Rates)
	verdict.addUnless(unpriced, CheckPrice, described.Text, described.Args...)
	if unpriced == nil {
		if err := c.checkMoney(ctx, verdict, offer); err != nil {
			return err
		}
	}
	c.checkChannel(verdict, offer)
	return nil
}

// suitTrial makes the trial a job, if the model is made for one.
func (c *runningCall) suitTrial(offer Offer) error {
	c.Dialect = offer.Candidates[0].DialectFor(offer.Model)
	if _, converses := c.Dialect.(dialect.Conversational); converses {
		return nil
	}
	sample, err := c.relay.sampleCall(c.Dialect, offer.Model)
	if err == nil && sample.request.Job != nil {
		c.request = sample.request
		c.input = sample.input
	}
	return err
}

var payments = map[ledger.Payer]phrase.Text{
	ledger.PaidByPlan:    "The plan pays. A short call reserves %s.",
	ledger.PaidByBalance: "The balance pays. A short call reserves %s.",
	ledger.PaidByNobody:  "Calls are only metered. A short call reserves %s.",
}

func (c *runningCall) checkMoney(ctx context.Context, verdict *Verdict, offer Offer) error {
	event, err := c.relay.needs.Ledger.TryHold(ctx, c.holdRequest(offer))
	if err != nil && fault.From(err) == nil {
		return err
	}
	verdict.addUnless(err, CheckMoney, payments[event.Payer], event.Reserved)
	return nil
}

func (c *runningCall) checkChannel(verdict *Verdict, offer Offer) {
	selection := c.beginSelection(offer)
	switch first, cooling := selection.Peek(); {
	case !first.IsFound():
		verdict.add(CheckChannel, false, phrase.New("Every channel is at its limit per minute."))
	case cooling:
		verdict.add(CheckChannel, true, phrase.New("Every key is cooling down. %s would still be tried.", first.Upstream.Name))
	default:
		verdict.add(CheckChannel, true, phrase.New("%s would be tried first.", first.Upstream.Name))
	}
}
