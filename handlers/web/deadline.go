package web

import (
	"net/http"
	"time"
)

// sendTimeout frees what a browser that stops reading would hold.
const sendTimeout = 2 * time.Minute

// SendWithin gives the client a time in which to accept what is written next.
func (c *Context) SendWithin(timeout time.Duration) {
	_ = c.controller().SetWriteDeadline(time.Now().Add(timeout)) // A recorder has no deadline.
}

// ReceiveWithin gives the client a time in which to send its body. The server lifts it once the body has been read.
func (c *Context) ReceiveWithin(timeout time.Duration) {
	_ = c.controller().SetReadDeadline(time.Now().Add(timeout)) // A recorder has no deadline.
}

// Flush sends what has been written. It fails if the client has gone.
func (c *Context) Flush() error { return c.controller().Flush() }

func (c *Context) controller() *http.ResponseController {
	return http.NewResponseController(c.Response().Writer)
}
