package demo

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/usage"
)

const pastCalls = 4000

// seedRelay makes channels to the echo upstream, prices, keys and a month of calls. It follows the plans, which pay for some of them.
func seedRelay(ctx context.Context, stage *Stage) error {
	stage.Channels.AlwaysOfferEcho()
	if err := cmp.Or(seedChannels(ctx, stage), seedPrices(ctx, stage)); err != nil {
		return err
	}
	var keys []apikey.Key
	for i, user := range stage.Users {
		inputs := []apikey.Input{{Name: new("Laptop")}}
		if i == 0 {
			inputs = append(inputs, apikey.Input{Name: new("Claude Code")}, apikey.Input{Name: new("Nightly job"), SpendCap: check.Given(new(20 * money.Dollar))})
		}
		for _, input := range inputs {
			issued, err := stage.Keys.Create(ctx, user.ID, input)
			if err != nil {
				return err
			}
			keys = append(keys, issued.Key)
		}
		if _, err := stage.Ledger.Adjust(ctx, user.ID, ledger.Adjustment{Amount: 50 * money.Dollar, Reason: "Welcome credit"}); err != nil {
			return err
		}
	}
	stage.Clock.Ago(0)
	calls, err := inventCalls(ctx, stage, keys)
	if err != nil {
		return err
	}
	calls, err = withMediaCalls(ctx, stage, keys, calls)
	if err != nil {
		return err
	}
	if err := stage.Ledger.Replay(ctx, calls); err != nil {
		return err
	}
	return seedRefusals(ctx, stage)
}

func seedRefusals(ctx context.Context, stage *Stage) error {
	defer stage.Clock.Ago(0)
	for _, past := range []usage.Refusal{
		{Model: "echo-preview", Reason: ledger.ReasonUnpriced, Calls: 2},
		{Model: "echo-messages", Reason: ledger.ReasonRunningCalls, Calls: 14},
		{Model: "echo-large", Reason: ledger.ReasonUnknownModel, Calls: 5},
	} {
		stage.Clock.Ago(time.Duration(past.Calls) * time.Hour)
		for range past.Calls {
			stage.Refusals.Count(stage.Users[0].ID, past.Model, past.Reason)
		}
	}
	return stage.Refusals.Flush(ctx)
}

func seedChannels(ctx context.Context, stage *Stage) error {
	var ids []int64
	for _, input := range []channel.Input{
		{Name: new("Echo main"), Kind: new(channel.OpenAI), Priority: new(int64(10)), Models: &[]string{"echo", "echo-mini", "echo-embedding", "echo-preview"}},
		{
			Name: new("Echo spare"), Kind: new(channel.OpenAI), APIs: &[]string{channel.ChatAPI}, RPM: new(60),
			Models: &[]string{"echo", "echo-mini"}, ModelMap: &map[string]string{"echo-mini": "echo"},
		},
		{
			Name: new("Echo messages"), Kind: new(channel.Anthropic), Promotion: new(true),
			Models: &[]string{"echo-messages"},
			Auth:   new(channel.BearerAuth), Headers: &map[string]string{"X-Team": "research"},
			BodySet: &channel.BodyValues{"metadata.user_id": []byte(`"stile"`)}, BodyDrop: &[]string{"top_k"},
		},
		{Name: new("Echo Gemini"), Kind: new(channel.Gemini), Models: &[]string{"echo-gemini"}},
	} {
		input.CostBasis, input.CostPercent = new(channel.OfPrice), check.Given(costPercents[*input.Name])
		input.BaseURL, input.Keys = new(channel.EchoURL), &[]string{"first", "second"}
		created, err := stage.Channels.Create(ctx, input)
		if err != nil {
			return err
		}
		ids = append(ids, created.ID)
	}
	first, firstErr := stage.Channels.CreateGroup(ctx, channel.GroupInput{Name: new("Everyday"), ChannelIDs: new(ids[:1])})
	second, secondErr := stage.Channels.CreateGroup(ctx, channel.GroupInput{Name: new("Fallback"), ChannelIDs: new(ids[1:2])})
	_, err := stage.Channels.CreateRoute(ctx, channel.RouteInput{Pattern: new("echo-mini"), GroupIDs: &[]int64{first.ID, second.ID}})
	return cmp.Or(firstErr, secondErr, err)
}

// seedPrices leaves echo-preview without a price.
func seedPrices(ctx context.Context, stage *Stage) error {
	cents := func(count money.Micros) *money.Micros { return new(count * money.Cent) }
	for _, input := range []price.Input{
		{
			Pattern: new("echo"), Input: cents(250), Output: cents(1000), CacheRead: check.Given(cents(125)),
			ServicePercent: check.Given(&echoServices),
		},
		{Pattern: new("echo-m*"), Input: cents(15), Output: cents(60)},
		longContextPrice("echo-messages"),
		{Pattern: new("echo-gemini"), Input: cents(125), Output: cents(1000), CacheRead: check.Given(cents(12))},
		{Pattern: new("*-embedding"), Input: cents(2), Output: cents(0)},
	} {
		if _, err := stage.Prices.Create(ctx, input); err != nil {
			return err
		}
	}
	return nil
}

func inventCalls(ctx context.Context, stage *Stage, keys []apikey.Key) ([]ledger.PastCall, error) {
	offers, err := stage.Relay.Offers(ctx, apikey.Key{}, channel.AnyKind)
	if err != nil {
		return nil, err
	}
	random, now := rand.New(rand.NewPCG(1, 2)), stage.DB.Now()
	calls := make([]ledger.PastCall, pastCalls)
	for i := range calls {
		// The larger of two draws makes use grow over the month.
		age := time.Duration((1 - max(random.Float64(), random.Float64())) * float64(history-24*time.Hour))
		key, offer := keys[random.IntN(len(keys))], offers[random.IntN(len(offers))]
		tokens, api := price.Tokens{Input: 200 + random.Int64N(9000), Output: 20 + random.Int64N(1200)}, "chat"
		tokens.CacheRead = tokens.Input * random.Int64N(3) / 3
		if offer.Speaks(channel.Anthropic) {
			api, tokens.CacheWrite = "messages", tokens.Input/5
		} else if offer.Speaks(channel.Gemini) {
			api = "gemini"
		} else if offer.Rates.Output == 0 {
			api, tokens = "embeddings", price.Tokens{Input: tokens.Input}
		}
		calls[i] = ledger.PastCall{At: now.Add(-age), Outcome: inventOutcome(random, offer.Candidates, tokens), Request: ledger.Request{
			RequestID: fmt.Sprintf("req_%016x%08x", random.Uint64(), i), UserID: key.UserID, KeyID: key.ID, KeyCap: key.SpendCap, API: api,
			Model: offer.Model, Streamed: tokens.Output > 0, Rates: offer.Rates,
			Estimate: price.Usage{Tokens: price.Tokens{Input: tokens.Input, Output: 2 * tokens.Output}},
		}}
		inventDetails(random, &calls[i])
		inventCost(ctx, stage, offer, &calls[i].Outcome)
		if i%7 == 0 {
			inventTranslation(&calls[i])
		}
	}
	slices.SortFunc(calls, func(a, b ledger.PastCall) int { return a.At.Compare(b.At) })
	return calls, nil
}

// inventTranslation makes a call into one that came through another API than its channel's.
func inventTranslation(call *ledger.PastCall) {
	translation, found := map[string]ledger.Translation{
		"chat":     {From: "messages", To: "chat", LeftOut: []string{"context_management", "max_tokens", "top_k"}},
		"messages": {From: "responses", To: "messages", LeftOut: []string{"tools.web_search"}},
		"gemini":   {From: "chat", To: "gemini"},
	}[call.Request.API]
	if found {
		call.Request.API = translation.From
		call.Outcome.Translation = &translation
	}
}

func inventOutcome(random *rand.Rand, candidates []channel.Candidate, tokens price.Tokens) ledger.Outcome {
	took := 150 + 6*tokens.Output
	served := ledger.Attempt{ChannelID: candidates[0].ID, KeyNumber: 1, Status: 200, Millis: took}
	busy := ledger.Attempt{ChannelID: candidates[0].ID, KeyNumber: 2, Status: 429, Millis: 90, Problem: "HTTP 429: Rate limit reached."}
	outcome := ledger.Outcome{
		Charged: true, Usage: price.Usage{Tokens: tokens}, LatencyMS: took, Attempts: []ledger.Attempt{served},
	}
	switch luck := random.IntN(100); {
	case luck < 2:
		return ledger.Outcome{Ending: ledger.Failed, LatencyMS: busy.Millis, Attempts: []ledger.Attempt{busy}}
	case luck < 5:
		outcome.Ending, outcome.Estimated = ledger.Abandoned, true
	case luck < 12:
		served.ChannelID = candidates[len(candidates)-1].ID
		outcome.Attempts, outcome.LatencyMS = []ledger.Attempt{busy, served}, took+busy.Millis
	}
	return outcome
}
