package nodesync

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
)

const maxOrdersBytes = 256 << 20

// ErrRefused means that the console does not know the token.
var ErrRefused = errors.New("the console refused the token; copy the command from the node's page again")

// Client calls a console for one node.
type Client struct {
	// URL has no trailing slash.
	URL, Token string
}

// noRedirects keeps the token from being led anywhere else.
var noRedirects = &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// Sync makes one call.
func (c Client) Sync(ctx context.Context, request Request) (Orders, error) {
	body, err := json.Marshal(request)
	if err != nil {
		return Orders{}, err
	}
	call, err := http.NewRequestWithContext(ctx, http.MethodPost, c.URL+Path, bytes.NewReader(body))
	if err != nil {
		return Orders{}, err
	}
	call.Header.Set("Authorization", "Bearer "+c.Token)
	call.Header.Set("Content-Type", "application/json")
	response, err := noRedirects.Do(call)
	if err != nil {
		return Orders{}, err
	}
	defer response.Body.Close()
	return readOrders(response)
}

func readOrders(response *http.Response) (Orders, error) {
	var reply struct {
		Orders
		Error struct{ Code, Message string }
	}
	err := json.NewDecoder(io.LimitReader(response.Body, maxOrdersBytes)).Decode(&reply)
	switch {
	// A proxy in front of the console may answer 401 too.
	case response.StatusCode == http.StatusUnauthorized && reply.Error.Code == "unauthorized":
		return Orders{}, ErrRefused
	case response.StatusCode != http.StatusOK && reply.Error.Message != "":
		return Orders{}, fmt.Errorf("the console answered %s: %s", response.Status, reply.Error.Message)
	case response.StatusCode != http.StatusOK:
		return Orders{}, fmt.Errorf("the console answered %s; check the URL", response.Status)
	case err != nil:
		return Orders{}, fmt.Errorf("the answer is cut short, or does not come from Stile: %w", err)
	case reply.Cursor.Setup == "":
		return Orders{}, errors.New("the answer does not come from Stile; check the URL")
	default:
		return reply.Orders, nil
	}
}
