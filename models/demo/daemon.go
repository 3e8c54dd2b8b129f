package demo

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/nodesync"
	"github.com/stile-console/stile/models/node"
)

// seedDaemon makes the first node look as if stile-node ran there.
func seedDaemon(ctx context.Context, stage *Stage) error {
	stage.Clock.Ago(0)
	return stage.reportAsDaemon(ctx)
}

// KeepDaemonAlive repeats the made-up daemon's report until the context ends.
func (s *Stage) KeepDaemonAlive(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(nodesync.MaxReportInterval):
			_ = s.reportAsDaemon(ctx) // If this fails, the node shows as silent.
		}
	}
}

// reportAsDaemon has two users online, and a second VLESS endpoint whose port is taken.
func (s *Stage) reportAsDaemon(ctx context.Context) error {
	catalog, err := s.Nodes.Catalog(ctx)
	if err != nil {
		return err
	}
	on, exists := catalog.Node(s.daemonNodeID)
	if !exists {
		return nil
	}
	status := &nodesync.Status{Version: "demo", Load: new(0.31), Cores: 2}
	for i, endpoint := range catalog.Endpoints(on.ID) {
		pin := nodesync.Pin{Certificate: endpoint.Settings.CertificateSHA256, PublicKey: endpoint.Settings.PublicKeySHA256}
		report := nodesync.EndpointStatus{ID: endpoint.ID, Pin: pin}
		if i == 1 && endpoint.Protocol == node.VLESS {
			report.Problem = nodesync.Problem{Kind: nodesync.PortInUse, Detail: "bind: address already in use"}
		}
		status.Endpoints = append(status.Endpoints, report)
		if i == 0 {
			status.Online = []nodesync.Device{
				{UserID: s.Users[0].ID, EndpointID: endpoint.ID, Address: "198.51.100.7"},
				{UserID: s.Users[1].ID, EndpointID: endpoint.ID, Address: "198.51.100.8"},
			}
		}
	}
	_, err = s.Inbounds.Sync(ctx, on, nodesync.Request{Status: status})
	return err
}
