package gemini

import (
	"encoding/json"
	"net/http"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/fault"
)

// Kind is the kind of channel that speaks Google's Gemini API.
const Kind dialect.Kind = "gemini"

const (
	root         = "/v1beta"
	keyHeader    = "X-Goog-Api-Key"
	clientHeader = "X-Goog-Api-Client"
)

// Vendor is the dialect.Vendor of Google and of the servers that follow it.
type Vendor struct{}

var (
	_ dialect.Claimant    = Vendor{}
	_ dialect.ModelInPath = Vendor{}
	_ dialect.FieldGuard  = Vendor{}
)

func (Vendor) Info() dialect.VendorInfo {
	return dialect.VendorInfo{
		Kind:               Kind,
		Name:               "Gemini",
		Root:               root,
		ModelsQuery:        "pageSize=1000",
		IgnoresUnderscores: true,
	}
}

// ClientKey takes a key from the query only on this vendor's routes, since the others forward their query.
func (v Vendor) ClientKey(request *http.Request) string {
	if key := request.Header.Get(keyHeader); key != "" {
		return key
	}
	if !v.Claims(request) {
		return ""
	}
	return request.URL.Query().Get("key")
}

func (Vendor) IsClient(header http.Header) bool { return header.Get(keyHeader) != "" }

// Claims is for dialect.Claimant. Below /v1/models the other vendors have their lists.
func (v Vendor) Claims(request *http.Request) bool {
	path := request.URL.Path
	if _, _, isCall := readPath(path); isCall && request.Method == http.MethodPost {
		return true
	}
	isShared := strings.HasPrefix(path+"/", stablePrefix)
	return strings.HasPrefix(path+"/", root+"/") || (isShared && v.IsClient(request.Header))
}

// UpstreamHeader keeps one of Google's own headers. Others choose a project or a dearer tier, or hide the usage.
func (Vendor) UpstreamHeader(client http.Header, key string) http.Header {
	header := compat.UpstreamHeader(client)
	if values, given := client[clientHeader]; given {
		header[clientHeader] = values
	}
	header.Set(keyHeader, key)
	return header
}

func (Vendor) ReplyHeader(http.Header) http.Header { return nil }

func (Vendor) WriteError(failure *fault.Error) json.RawMessage { return errorBody(failure) }
