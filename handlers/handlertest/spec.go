package handlertest

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/legacy"
	"go.yaml.in/yaml/v3"
)

// Spec is docs/openapi.yaml.
var Spec = sync.OnceValues(func() (*openapi3.T, error) {
	_, here, _, _ := runtime.Caller(0)
	docs := filepath.Join(here, "..", "..", "..", "docs")
	fragments, _ := filepath.Glob(filepath.Join(docs, "openapi", "*.yaml"))
	whole := map[string]any{}
	for _, name := range append([]string{filepath.Join(docs, "openapi.yaml")}, fragments...) {
		data, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		var part map[string]any
		if err := yaml.Unmarshal(data, &part); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if len(whole) == 0 {
			whole = part
			continue
		}
		maps.Copy(whole["paths"].(map[string]any), part["paths"].(map[string]any))
		components, _ := part["components"].(map[string]any)
		for kind, entries := range components {
			maps.Copy(whole["components"].(map[string]any)[kind].(map[string]any), entries.(map[string]any))
		}
	}
	data, _ := yaml.Marshal(whole)
	return openapi3.NewLoader().LoadFromData(data)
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
