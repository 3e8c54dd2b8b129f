package demo

import (
	"context"
	"time"

	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/listprice"
)

// beforeO3Fell is a day on which o3 cost five times what it does now, and Claude Sonnet 4.6 had a tier.
var beforeO3Fell = time.Date(2025, time.June, 1, 12, 0, 0, 0, time.UTC)

// seedCatalogue leaves a channel with prices on offer, and two prices whose list price has moved.
func seedCatalogue(ctx context.Context, stage *Stage) error {
	_, err := stage.Channels.Create(ctx, channel.Input{
		Name: new("Echo resale"), Kind: new(channel.OpenAI), BaseURL: new(channel.EchoURL), Keys: &[]string{"first"},
		Models:   &[]string{"claude-sonnet-4-5-20250929", "quick", "text-embedding-3-small", "house-model"},
		ModelMap: &map[string]string{"quick": "openai/gpt-5-mini"},
	})
	if err != nil {
		return err
	}
	stage.Clock.Ago(time.Since(beforeO3Fell))
	_, err = stage.ListPrices.Adopt(ctx, listprice.Request{
		Models: []string{"o3", "claude-sonnet-4-6"}, Percent: new(int64(120)),
	})
	return err
}
