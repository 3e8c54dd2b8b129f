package main

import (
	"context"
	"sync"
	"time"

	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/audit"
)

// startJobs repeats each job until the returned function is called.
func startJobs(ctx context.Context, stores *models.Stores) (stop func()) {
	ctx, cancel := context.WithCancel(audit.WithActor(ctx, audit.Actor{Name: "system"}))
	var running sync.WaitGroup
	for _, job := range stores.Jobs() {
		running.Go(func() { repeat(ctx, stores, job) })
	}
	return func() {
		cancel()
		running.Wait()
	}
}

func repeat(ctx context.Context, stores *models.Stores, job models.Job) {
	ticker := time.NewTicker(job.Every)
	defer ticker.Stop()
	// An outage is logged once at each end, and not at every try.
	for failing := false; ctx.Err() == nil; {
		err := stores.RunJob(ctx, job)
		if err != nil && !failing && ctx.Err() == nil {
			stores.DB.Log.Error("job failed", "job", job.Name, "error", err)
		} else if err == nil && failing {
			stores.DB.Log.Info("job works again", "job", job.Name)
		}
		failing = err != nil
		select {
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
}
