package compat

import (
	"net/http"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// ParseBody parses a request of any dialect, and estimates its tokens.
func ParseBody(data []byte) (body *jsonbody.Object, tokens int64, err error) {
	notText := 0
	body, err = jsonbody.Parse(data, func(name, text []byte) { notText += mediaExcess(string(name), text) })
	if err != nil {
		return nil, 0, err
	}
	return body, dialect.TokensIn(body.Len() - notText), nil
}

// ReadGatewayFields reads the session, and what costs more than the model's tokens.
// A gateway may honour these fields on the routes of any dialect.
func ReadGatewayFields(body *jsonbody.Object, header http.Header, request *dialect.Request) {
	request.Session = sessionOf(body, header)
	if !request.Free {
		readExtras(body, request)
	}
}
