package dialect

import (
	"encoding/json"
	"net/http"
	"net/url"
	"time"

	"github.com/stile-console/stile/internal/fault"
)

// Kind names a vendor in stored channels and in the admin API.
type Kind string

// ModelsPath follows a vendor's root, on Stile and on an upstream.
const ModelsPath = "/models"

// Vendor is what one maker's dialects share: keys, errors and the list of models. A channel speaks one vendor's.
type Vendor interface {
	Info() VendorInfo

	// ClientKey gives the API key that a request carries in this vendor's own way, other than as a bearer token.
	ClientKey(request *http.Request) string
	// IsClient tells this vendor's clients from others, on a route that several vendors have.
	IsClient(header http.Header) bool
	// WriteError gives the body of a refusal.
	WriteError(failure *fault.Error) json.RawMessage
	WriteModel(model Model) json.RawMessage
	WriteModels(models []Model) json.RawMessage

	// UpstreamHeader gives the header of a request under a channel's key. The client's header may be nil.
	UpstreamHeader(client http.Header, key string) http.Header
	// ReplyHeader keeps those of an upstream's headers that reach the client. It may give nil.
	ReplyHeader(upstream http.Header) http.Header
	// ReadModels gives the names in an upstream's list.
	ReadModels(body []byte) []string
}

// Claimant is a vendor that shares paths with others outside its own root.
type Claimant interface {
	// Claims tells the requests that are for this vendor's API.
	Claims(request *http.Request) bool
}

// ModelInPath is a vendor whose calls name their model in the path.
type ModelInPath interface {
	// SamplePath follows a channel's root where a page shows the address of its calls.
	SamplePath() string
	// FitsPath reports a model's name that leads nowhere else, even through a proxy that decodes and tidies paths.
	FitsPath(upstreamModel string) bool
	// CutEndpoint gives the root of an escaped path that is a whole endpoint, and takes that call's own fields
	// out of the query. It leaves any other path and query as they are.
	CutEndpoint(path string, query url.Values) string
}

// FieldGuard is a vendor with fields of its own by which calls are routed or charged.
type FieldGuard interface {
	// MayDrop reports whether a channel may drop a dotted path of requests.
	MayDrop(path string) bool
	// ReservedIn gives the path that keeps a channel from setting a value at a dotted path, if there is one.
	ReservedIn(path string, value []byte) (reserved string, found bool)
}

// VendorInfo is a vendor's fixed facts.
type VendorInfo struct {
	Kind Kind
	// Name is how pages call the vendor.
	Name string
	// Root begins the vendor's routes, and is added to a base URL that names no version.
	Root string
	// ModelsQuery asks an upstream for its whole list of models.
	ModelsQuery string
	// IgnoresUnderscores is set if top_k and topK are one field.
	IgnoresUnderscores bool
}

// Model is one entry of a list of models.
type Model struct {
	Name      string
	CreatedAt time.Time
}
