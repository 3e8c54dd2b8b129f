package relay

import (
	"net/http"
	"net/url"
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/channel"
)

// listedModel has the fields of both APIs.
type listedModel struct {
	ID          string    `json:"id"`
	Object      string    `json:"object"`
	Created     int64     `json:"created"`
	OwnedBy     string    `json:"owned_by"`
	Type        string    `json:"type"`
	DisplayName string    `json:"display_name"`
	CreatedAt   time.Time `json:"created_at"`
}

type modelList struct {
	Object  string        `json:"object"`
	Data    []listedModel `json:"data"`
	HasMore bool          `json:"has_more"`
	FirstID *string       `json:"first_id"`
	LastID  *string       `json:"last_id"`
}

func listed(offer models.Offer) listedModel {
	created := offer.Candidates[0].CreatedAt.Truncate(time.Second)
	return listedModel{ID: offer.Model, Object: "model", Created: created.Unix(), OwnedBy: "stile", Type: "model", DisplayName: offer.Model, CreatedAt: created}
}

// listedKind keeps an Anthropic client from models that it cannot call.
func listedKind(c *web.Context) channel.Kind {
	if speaksAnthropic(c) {
		return channel.Anthropic
	}
	return ""
}

// ListModels lists what the caller's key can call.
func ListModels(c *web.Context) error {
	offers, err := c.Offers(c.Ctx, keyOf(c), listedKind(c))
	list := modelList{Object: "list", Data: make([]listedModel, len(offers))}
	for i, offer := range offers {
		list.Data[i], list.FirstID, list.LastID = listed(offer), &offers[0].Model, &offer.Model
	}
	return c.Answer(list, err)
}

// GetModel describes one model, whose name may have slashes.
func GetModel(c *web.Context) error {
	name, _ := url.PathUnescape(c.Param("*")) // A broken name is an unknown one.
	offer, err := c.Offer(c.Ctx, keyOf(c), listedKind(c), name)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, listed(offer))
}
