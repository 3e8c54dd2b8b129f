package echoapi

import (
	"io"
	"net/http"
	"sync"
)

// RoundTrip answers a request in this process, with no socket.
func (u Upstream) RoundTrip(request *http.Request) (*http.Response, error) {
	body, sink := io.Pipe()
	w := &pipeWriter{sink: sink, header: http.Header{}, ready: make(chan *http.Response, 1)}
	go func() {
		u.ServeHTTP(w, request)
		w.WriteHeader(http.StatusOK)
		_ = sink.CloseWithError(request.Context().Err()) // It never fails.
	}()
	response := <-w.ready
	response.Body, response.Request = body, request
	return response, nil
}

type pipeWriter struct {
	sink    io.Writer
	header  http.Header
	started sync.Once
	ready   chan *http.Response
}

func (w *pipeWriter) Header() http.Header { return w.header }

func (w *pipeWriter) WriteHeader(status int) {
	w.started.Do(func() { w.ready <- &http.Response{StatusCode: status, Header: w.header.Clone(), ContentLength: -1} })
}

func (w *pipeWriter) Write(data []byte) (int, error) {
	w.WriteHeader(http.StatusOK)
	return w.sink.Write(data)
}
