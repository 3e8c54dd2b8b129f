package main

import (
	"fmt"
	"time"
)

// progress prints a line now and then, and at the end of each part.
type progress struct{ last time.Time }

func newProgress() *progress { return &progress{last: time.Now()} }

func (p *progress) show(what string, done, total int64) {
	if done == total || time.Since(p.last) > time.Second {
		p.last = time.Now()
		fmt.Printf("%s: %d of %d\n", what, done, total)
	}
}
