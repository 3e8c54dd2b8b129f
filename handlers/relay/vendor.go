package relay

import (
	"net/http"
	"strings"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/internal/fault"
)

// fail tells a failure in the shape of the API that was called.
func fail(c *web.Context, failure *fault.Error) error {
	if !failure.LiftsAt.IsZero() {
		c.Response().Header().Set("X-Should-Retry", "false")
	}
	if d, found := dialectOf(c.Request()); found {
		return c.Reply(web.StatusOf(failure), d.WriteError(failure))
	}
	return c.Reply(web.StatusOf(failure), vendorOf(c.Request()).WriteError(failure))
}

// dialectOf goes by the path alone, since the route may be closed.
func dialectOf(request *http.Request) (dialect.Dialect, bool) {
	for _, d := range known.Dialects {
		if claimant, shares := d.Vendor().(dialect.Claimant); shares && !claimant.Claims(request) {
			continue
		}
		for _, route := range d.Routes() {
			if strings.HasPrefix(request.URL.Path, strings.TrimSuffix(route, "*")) {
				return d, true
			}
		}
	}
	return nil, false
}

// vendorOf finds whose API a request is for, where its path is no dialect's.
func vendorOf(request *http.Request) dialect.Vendor {
	if vendor, found := vendorAskingForModels(request); found {
		return vendor
	}
	vendors := known.Vendors()
	for _, vendor := range vendors {
		if strings.HasPrefix(request.URL.Path+"/", vendor.Info().Root+"/") {
			return vendor
		}
	}
	return vendors[0]
}

// vendorAskingForModels recognises a vendor's client on the route of models, which several vendors may share.
func vendorAskingForModels(request *http.Request) (dialect.Vendor, bool) {
	for _, vendor := range known.Vendors() {
		if claimant, shares := vendor.(dialect.Claimant); shares && claimant.Claims(request) {
			return vendor, true
		}
		if strings.HasPrefix(request.URL.Path, vendor.Info().Root+dialect.ModelsPath) && vendor.IsClient(request.Header) {
			return vendor, true
		}
	}
	return nil, false
}
