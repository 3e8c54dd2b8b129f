package demo

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

const pastCallsOfAMediaModel = 40

// mediaModel is a model that is priced by a unit.
type mediaModel struct {
	name, api string
	unit      price.Unit
	rate      money.Micros
	// used gives the units of a call, whose size is from 1 to 3.
	used func(size int64) dialect.Details
}

var mediaModels = []mediaModel{
	{"echo-image", "images", price.PerImage, 4 * money.Cent,
		func(size int64) dialect.Details { return dialect.Details{Images: size} }},
	{"echo-tts", "speech", price.PerCharacters, 15 * money.Dollar,
		func(size int64) dialect.Details { return dialect.Details{Characters: 640 * size} }},
	{"echo-whisper", "transcriptions", price.PerSecond, 100,
		func(size int64) dialect.Details { return dialect.Details{Seconds: 95 * size} }},
	{"echo-rerank", "rerank", price.PerCall, 2000,
		func(size int64) dialect.Details { return dialect.Details{ExtraCalls: size - 1} }},
}

// withMediaCalls adds a channel for images, speech and the like, and sorts its past calls in among the others.
func withMediaCalls(
	ctx context.Context, stage *Stage, keys []apikey.Key, calls []ledger.PastCall,
) ([]ledger.PastCall, error) {
	if err := seedMedia(ctx, stage); err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(3, 4))
	for _, model := range mediaModels {
		offer, err := stage.Relay.Offer(ctx, apikey.Key{}, channel.AnyKind, model.name)
		if err != nil {
			return nil, err
		}
		for range pastCallsOfAMediaModel {
			key := keys[random.IntN(len(keys))]
			usage := price.Usage{Details: model.used(1 + random.Int64N(3))}
			age := time.Duration(random.Int64N(int64(history - 24*time.Hour)))
			call := ledger.PastCall{At: stage.DB.Now().Add(-age)}
			call.Request = ledger.Request{
				RequestID: fmt.Sprintf("req_%016x%08x", random.Uint64(), len(calls)),
				UserID:    key.UserID, KeyID: key.ID, KeyCap: key.SpendCap,
				API: model.api, Model: model.name, Rates: offer.Rates, Estimate: usage,
			}
			took := 400 + random.Int64N(4000)
			served := ledger.Attempt{ChannelID: offer.Candidates[0].ID, KeyNumber: 1, Status: 200, Millis: took}
			call.Outcome = ledger.Outcome{Charged: true, Usage: usage, LatencyMS: took}
			call.Outcome.Attempts = []ledger.Attempt{served}
			inventCost(ctx, stage, offer, &call.Outcome)
			calls = append(calls, call)
		}
	}
	slices.SortFunc(calls, func(a, b ledger.PastCall) int { return a.At.Compare(b.At) })
	return calls, nil
}

func seedMedia(ctx context.Context, stage *Stage) error {
	stage.Clock.Ago(history)
	defer stage.Clock.Ago(0)
	var names []string
	for _, model := range mediaModels {
		names = append(names, model.name)
		input := price.InputOf(price.Rates{Unit: model.unit, UnitRate: &model.rate})
		input.Pattern = &model.name
		if _, err := stage.Prices.Create(ctx, input); err != nil {
			return err
		}
	}
	_, err := stage.Channels.Create(ctx, channel.Input{
		Name: new("Echo media"), Kind: new(channel.OpenAI), BaseURL: new(channel.EchoURL),
		Keys: &[]string{"first"}, Models: &names,
		CostBasis: new(channel.OfPrice), CostPercent: check.Given(new(int64(80))),
	})
	return err
}
