package handlertest

import (
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/legacy"
)

// Spec is docs/openapi.yaml.
var Spec = sync.OnceValues(func() (*openapi3.T, error) {
	_, here, _, _ := runtime.Caller(0)
	return openapi3.NewLoader().LoadFromFile(filepath.Join(here, "..", "..", "..", "docs", "openapi.yaml"))
})

var specRouter = sync.OnceValues(func() (routers.Router, error) {
	spec, err := Spec()
	if err != nil {
		return nil, err
	}
	return legacy.NewRouter(spec)
})

// IsDocumented reports a path that the OpenAPI description must cover.
func IsDocumented(path string) bool {
	return strings.HasPrefix(path, "/api/admin/") || strings.HasPrefix(path, "/api/usage/") || path == "/api/policy"
}

func checkAgainstSpec(request *http.Request, reply *Reply) error {
	if !IsDocumented(request.URL.Path) || request.Method == http.MethodHead || reply.Header.Get("Content-Encoding") != "" {
		return nil
	}
	router, err := specRouter()
	if err != nil {
		return err
	}
	route, parameters, err := router.FindRoute(request)
	if err != nil {
		if reply.Status >= http.StatusBadRequest {
			return nil
		}
		return fmt.Errorf("the OpenAPI description lacks this route: %w", err)
	}
	return openapi3filter.ValidateResponse(request.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{Request: request, PathParams: parameters, Route: route},
		Status:                 reply.Status, Header: reply.Header, Body: io.NopCloser(strings.NewReader(reply.Body)),
		Options: &openapi3filter.Options{IncludeResponseStatus: true},
	})
}
