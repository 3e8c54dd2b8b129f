// Package channel owns the upstreams, their groups and routes, and the scheduler that chooses among them.
package channel

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/known"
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
	// OpenAI and Anthropic are for code that needs one kind by name, such as an importer.
	OpenAI    = openai.Kind
	Anthropic = messages.Kind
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
	ID       int64    `json:"id"`
	Name     string   `json:"name"`
	Kind     Kind     `json:"kind"`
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
}

// versioned fits base URLs such as /v1, /api/paas/v4 and /v1beta/openai.
var versioned = regexp.MustCompile(`://[^/]+.*/v\d+((alpha|beta)\d*)?(/openai)?$`)

// Root gives the URL to which a path such as /messages is added. A base URL that names no version gets its vendor's.
func (c Channel) Root() string {
	if versioned.MatchString(c.BaseURL) {
		return c.BaseURL
	}
	return c.BaseURL + known.Vendor(c.Kind).Info().Root
}

// UpstreamModel gives the upstream's name for a model.
func (c Channel) UpstreamModel(model string) string { return cmp.Or(c.ModelMap[model], model) }

// IsEcho reports a channel to the built-in echo upstream.
func (c Channel) IsEcho() bool { return strings.EqualFold(c.BaseURL, EchoURL) }
