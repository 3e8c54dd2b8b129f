package provider

import (
	"io"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// mediaRequest is a JSON body or a form. A file stands among the fields as its name.
type mediaRequest struct {
	isEdit bool
	fields map[string]gjson.Result
	files  []*multipart.FileHeader
}

func (r mediaRequest) text(name string) string { return r.fields[name].String() }

func (route mediaRoute) read(r *http.Request) (request mediaRequest, refusal string) {
	request.isEdit = strings.HasSuffix(r.URL.Path, "/edits")
	switch contentType := r.Header.Get("Content-Type"); {
	case route.takesJSON && contentType == "application/json":
		refusal = request.readJSON(r.Body)
	case route.takesForm && r.ParseMultipartForm(64<<20) == nil:
		refusal = request.readForm(r.MultipartForm)
	default:
		refusal = "unsupported content type " + contentType
	}
	if refusal != "" {
		return request, refusal
	}
	return request, route.check(request)
}

func (r *mediaRequest) readJSON(source io.Reader) (refusal string) {
	body, err := io.ReadAll(source)
	if err != nil || !gjson.ValidBytes(body) {
		return "the body is not JSON"
	}
	r.fields = gjson.ParseBytes(body).Map()
	return ""
}

func (r *mediaRequest) readForm(form *multipart.Form) (refusal string) {
	r.fields = map[string]gjson.Result{}
	for name, values := range form.Value {
		if len(values) > 1 && !strings.HasSuffix(name, "[]") {
			return "duplicate parameter " + name
		}
		r.fields[name] = gjson.Result{Type: gjson.String, Str: values[0]}
	}
	for name, files := range form.File {
		r.fields[name] = gjson.Result{Type: gjson.String, Str: files[0].Filename}
		r.files = append(r.files, files...)
	}
	return ""
}

func (route mediaRoute) check(request mediaRequest) (refusal string) {
	for name := range request.fields {
		if name != "model" && !slices.Contains(route.required, name) && !slices.Contains(route.others, name) {
			return "unknown parameter " + name
		}
	}
	for _, name := range route.required {
		if request.text(name) == "" {
			return "missing parameter " + name
		}
	}
	if !slices.Contains(route.models, request.text("model")) {
		return "The model " + request.text("model") + " does not exist"
	}
	return ""
}
