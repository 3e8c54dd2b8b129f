// Package channel owns the upstreams, their groups and routes, and the scheduler that chooses among them.
package channel

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/gemini"
	"github.com/stile-console/stile/internal/dialect/messages"
	"github.com/stile-console/stile/internal/dialect/openai"
	"github.com/stile-console/stile/internal/secret"
)

// EchoURL is the base URL of the built-in echo upstream.
const EchoURL = "builtin://echo"

// Kind names the vendor whose dialects an upstream speaks. known.Kinds lists them all.
type Kind = dialect.Kind

const (
	// AnyKind in place of a kind matches all.
	AnyKind Kind = ""
	// OpenAI, Anthropic and Gemini are for code that needs one kind by name, such as an importer.
	OpenAI    = openai.Kind
	Anthropic = messages.Kind
	Gemini    = gemini.Kind
)

// Status says whether a channel takes calls.
type Status string

// The statuses.
const (
	Active   Status = "active"
	Disabled Status = "disabled"
)

// Channel is an upstream.
type Channel struct {
	ID   int64  `json:"id"`
	Name string `json:"name"`
	Kind Kind   `json:"kind"`
	// APIs says which of OptionalAPIs an OpenAI channel speaks. It is empty for the other kinds.
	APIs []string `json:"apis,omitempty" gorm:"column:apis;serializer:json"`
	// BaseURL has a mask in place of each secret of its query.
	BaseURL  string   `json:"base_url"`
	KeyCount int      `json:"key_count"`
	Models   []string `json:"models" gorm:"serializer:json"`
	// ModelMap gives the upstream's name for a served model, where it differs.
	ModelMap  map[string]string `json:"model_map" gorm:"serializer:json"`
	Priority  int64             `json:"priority"`
	Promotion bool              `json:"promotion"`
	// RPM limits the requests in any minute; 0 is no limit.
	RPM        int           `json:"rpm" gorm:"column:rpm"`
	Status     Status        `json:"status"`
	Version    int64         `json:"version"`
	CreatedAt  time.Time     `json:"created_at"`
	SealedKeys secret.Sealed `json:"-"`

	// ExactURL keeps the vendor's version from being added to BaseURL.
	ExactURL bool       `json:"exact_url"`
	Auth     Auth       `json:"auth"`
	BodySet  BodyValues `json:"body_set" gorm:"serializer:json"`
	BodyDrop []string   `json:"body_drop" gorm:"serializer:json"`
	// HeaderNames and ProxyHost are what may be shown of SealedExtras.
	HeaderNames  []string      `json:"header_names" gorm:"serializer:json"`
	ProxyHost    string        `json:"proxy_host"`
	SealedExtras secret.Sealed `json:"-"`

	// CostPercent is nil for a channel whose cost is unknown, unless its upstream reports it.
	CostPercent *int64    `json:"cost_percent"`
	CostBasis   CostBasis `json:"cost_basis"`
}

// UpstreamModel gives the upstream's name for a model.
func (c Channel) UpstreamModel(model string) string { return cmp.Or(c.ModelMap[model], model) }

// Overrides reports a top-level field of requests that never reaches the upstream as the caller gave it.
func (c Channel) Overrides(field string) bool {
	_, isSet := c.BodySet[field]
	return isSet || slices.Contains(c.BodyDrop, field)
}

// IsEcho reports a channel to the built-in echo upstream.
func (c Channel) IsEcho() bool { return strings.EqualFold(c.BaseURL, EchoURL) }
