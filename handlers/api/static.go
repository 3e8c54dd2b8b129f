package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/static"
)

// Static serves an embedded asset. Under its hashed name it may be cached for good.
func Static(c *web.Context) error {
	asset, found := static.Find(c.Param("name"))
	if !found {
		return fault.NotFound()
	}
	header, body := c.Response().Header(), asset.Data
	header.Set("Cache-Control", "no-cache")
	if c.Param("name") == asset.Name {
		header.Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	if c.AcceptsGzip() {
		body = asset.Gzipped()
		header.Set("Content-Encoding", "gzip")
		header.Set("Vary", "Accept-Encoding")
	}
	return c.Send(http.StatusOK, asset.ContentType, body)
}
