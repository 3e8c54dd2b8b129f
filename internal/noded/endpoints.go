package noded

import (
	"errors"
	"log/slog"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/stile-console/stile/internal/noded/gate"
	"github.com/stile-console/stile/internal/noded/xray"
	"github.com/stile-console/stile/internal/nodesync"
)

// retryEvery is how often an endpoint that failed is tried again.
const retryEvery = 2 * time.Second

// endpoints keeps the node's endpoints running, each by itself.
type endpoints struct {
	core         *xray.Core
	gate         *gate.Gate
	certificates certificates
	log          *slog.Logger

	byID map[int64]*endpoint
	// hasNews says that the console has not heard how they are doing now.
	hasNews bool
}

type endpoint struct {
	nodesync.Endpoint
	// inbound is nil while there is a problem.
	inbound     *xray.Inbound
	certificate certificate
	problem     nodesync.Problem
	triedAt     time.Time
}

func newEndpoints(config Config, core *xray.Core, users *gate.Gate) *endpoints {
	folder := certificates(filepath.Join(config.DataDir, "certificates"))
	return &endpoints{core: core, gate: users, certificates: folder, log: config.Log, byID: map[int64]*endpoint{}}
}

// follow stops what is no longer wanted as it is, starts what is new, and brings the members of the rest up to date.
func (e *endpoints) follow(wanted []nodesync.Endpoint) {
	// All the stopping comes first, since one endpoint may take over another's port.
	for id, one := range e.byID {
		if !slices.Contains(wanted, one.Endpoint) {
			e.stop(one)
			delete(e.byID, id)
		}
	}
	for _, config := range wanted {
		one, known := e.byID[config.ID]
		if !known {
			e.byID[config.ID] = &endpoint{Endpoint: config}
			e.start(e.byID[config.ID])
		} else if one.inbound != nil {
			e.setMembers(one)
		}
	}
}

func (e *endpoints) setMembers(one *endpoint) {
	if err := one.inbound.SetMembers(e.gate.Members(one.ID)); err != nil {
		e.stop(one)
		e.fail(one, nodesync.CannotStart, err)
	}
}

func (e *endpoints) retry() {
	for _, one := range e.byID {
		if one.inbound == nil && time.Since(one.triedAt) >= retryEvery {
			e.start(one)
		}
	}
}

// renewCertificates restarts the endpoints whose files have been replaced. A half-written pair is passed over.
func (e *endpoints) renewCertificates() {
	for _, one := range e.byID {
		if one.inbound == nil {
			continue
		}
		if current, err := e.certificates.of(one.Endpoint); err == nil && current.KeyPair != one.certificate.KeyPair {
			e.stop(one)
			e.start(one)
		}
	}
}

func (e *endpoints) start(one *endpoint) {
	one.triedAt = time.Now()
	var err error
	if one.certificate, err = e.certificates.of(one.Endpoint); err != nil {
		e.fail(one, nodesync.BadCertificate, err)
		return
	}
	if one.inbound, err = e.core.Start(one.Endpoint, one.certificate.KeyPair, e.gate.Members(one.ID)); err != nil {
		e.fail(one, kindOf(err), err)
		return
	}
	one.problem = nodesync.Problem{}
	e.hasNews = true
	e.log.Info("endpoint started", "id", one.ID, "protocol", one.Protocol, "port", one.Port)
}

func (e *endpoints) stop(one *endpoint) {
	if one.inbound == nil {
		return
	}
	_ = one.inbound.Close() // If the port is still held, the next start says so.
	one.inbound = nil
	e.hasNews = true
	e.log.Info("endpoint stopped", "id", one.ID, "port", one.Port)
}

func (e *endpoints) fail(one *endpoint, kind nodesync.ProblemKind, err error) {
	problem := nodesync.Problem{Kind: kind, Detail: withoutKeys(err.Error(), one.Endpoint)}
	if problem != one.problem {
		one.problem = problem
		e.hasNews = true
		e.log.Error("an endpoint cannot run", "id", one.ID, "port", one.Port, "error", problem.Detail)
	}
}

func kindOf(err error) nodesync.ProblemKind {
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return nodesync.PortInUse
	case errors.Is(err, syscall.EACCES):
		return nodesync.PortDenied
	default:
		return nodesync.CannotStart
	}
}

// withoutKeys hides the keys that xray-core quotes when it refuses them.
func withoutKeys(message string, endpoint nodesync.Endpoint) string {
	for _, key := range []string{endpoint.PrivateKey, endpoint.ServerKey, endpoint.ObfsPassword} {
		if key != "" {
			message = strings.ReplaceAll(message, key, "[key]")
		}
	}
	return message
}

func (e *endpoints) statuses() []nodesync.EndpointStatus {
	statuses := []nodesync.EndpointStatus{}
	for _, id := range slices.Sorted(maps.Keys(e.byID)) {
		one := e.byID[id]
		statuses = append(statuses, nodesync.EndpointStatus{ID: id, Problem: one.problem, Pin: one.certificate.pin})
	}
	return statuses
}
