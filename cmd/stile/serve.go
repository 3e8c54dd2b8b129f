package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/stile-console/stile/handlers"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/models"
)

// drainTimeout is how long running streams get to finish after SIGTERM.
const drainTimeout = 5 * time.Minute

type serveCommand struct{}

func (serveCommand) Run(ctx context.Context, s *settings) error {
	return s.serve(ctx, nil, func(stores *models.Stores, baseURL string) error {
		token, err := stores.Accounts.SetupToken(ctx)
		if token != "" {
			fmt.Printf("Open this one-time link to make the first root:\n  %s/setup?token=%s\n", baseURL, token)
		}
		return err
	})
}

// serve runs a server until the context ends. Prepare runs before the first request.
func (s *settings) serve(ctx context.Context, now clock.Clock, prepare func(stores *models.Stores, baseURL string) error) (err error) {
	config, err := s.modelConfig()
	if err != nil {
		return err
	}
	config.RelayTimeouts, err = s.relayTimeouts()
	if err != nil {
		return err
	}
	options, err := s.webOptions()
	if err != nil {
		return err
	}
	release, err := s.claimDataDir()
	if err != nil {
		return err
	}
	defer release()
	stores, err := s.open(ctx, config, now)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, stores.DB.Close()) }()
	if err := stores.Policy.CheckBaseline(ctx); err != nil {
		return named("STILE_FEATURES", err)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", s.Addr)
	if err != nil {
		return named("STILE_ADDR", err)
	}
	defer listener.Close()
	// Services and jobs outlive the signal, because draining requests still need them.
	background := context.WithoutCancel(ctx)
	stop, err := stores.Start(background)
	if err != nil {
		return err
	}
	defer stop()
	localURL := browsableURL(listener.Addr().(*net.TCPAddr))
	if err := cmp.Or(stores.Policy.Tick(ctx), prepare(stores, cmp.Or(options.PublicURL, localURL))); err != nil {
		return err
	}
	defer startJobs(background, stores)()
	fmt.Println("Stile is listening on", localURL)
	return serveUntilDone(ctx, listener, handlers.New(stores, options))
}

func serveUntilDone(ctx context.Context, listener net.Listener, app *web.App) error {
	// There is no write timeout, which would cut streams. Each reply sets its own deadline.
	server := &http.Server{
		Handler: app, ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 5 * time.Minute, IdleTimeout: 2 * time.Minute,
		MaxHeaderBytes: 64 << 10, ErrorLog: slog.NewLogLogger(app.DB.Log.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	app.DB.Log.Info("stopping once the running requests have ended")
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainTimeout)
	defer cancel()
	if server.Shutdown(draining) != nil {
		return server.Close()
	}
	return nil
}

func browsableURL(address *net.TCPAddr) string {
	if address.IP.IsUnspecified() {
		return fmt.Sprintf("http://localhost:%d", address.Port)
	}
	return "http://" + address.String()
}
