package models

import (
	"context"
	"slices"
	"time"
)

// Job is work that a server repeats.
type Job struct {
	Name  string
	Every time.Duration
	// Shared makes one replica run it each period. Otherwise every replica does.
	Shared bool
	Run    func(ctx context.Context) error
}

// Service is something that lives as long as a server does. It gives the function that stops it.
type Service func(ctx context.Context) (stop func(), err error)

// Jobs lists the work that a server repeats.
func (s *Stores) Jobs() []Job { return slices.Clone(s.jobs) }

// Start starts what only a server runs. Call stop after the last request has ended.
func (s *Stores) Start(ctx context.Context) (stop func(), err error) {
	var stops []func()
	stop = func() {
		for _, stopOne := range slices.Backward(stops) {
			stopOne()
		}
	}
	for _, service := range s.services {
		stopOne, err := service(ctx)
		if err != nil {
			stop()
			return nil, err
		}
		stops = append(stops, stopOne)
	}
	return stop, nil
}

// RunJob runs a job once, unless it is shared and another replica has had this period.
func (s *Stores) RunJob(ctx context.Context, job Job) error {
	if job.Shared {
		// A little short of the period, so that a tick which comes early is not lost.
		if claimed, err := s.DB.Claim(ctx, "job:"+job.Name, job.Every*9/10); !claimed {
			return err
		}
	}
	return job.Run(ctx)
}
