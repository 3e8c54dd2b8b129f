package inbound

import (
	"context"
	"slices"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/traffic"
)

// quicSession is someone who may have a session open on an endpoint.
//
// Over QUIC a client signs in once, and then opens connections for as long as it likes. V2bX does not end that
// when it loses the user. The one lever that UniProxy has is a changed config, which restarts the inbound.
type quicSession struct {
	EndpointID     int64 `gorm:"primaryKey;autoIncrement:false"`
	HolderID       int64 `gorm:"primaryKey;autoIncrement:false"`
	CredentialHash string
}

type endpointRestart struct {
	EndpointID int64 `gorm:"primaryKey;autoIncrement:false"`
	Restarts   int64
}

func endsSessions(endpoint node.Endpoint) bool {
	return endpoint.Protocol.OverQUIC() && !endpoint.Settings.KeepSessions
}

// Push counts a daemon's report, and notes who has a session.
func (s *Store) Push(ctx context.Context, endpoint node.Endpoint, report map[int64]traffic.Bytes) error {
	if err := s.traffic.Count(ctx, endpoint.NodeID, report); err != nil || len(report) == 0 || !endsSessions(endpoint) {
		return err
	}
	// The bytes are counted, so the push must not fail now: XrayR would send them again.
	if err := s.noteSessions(ctx, endpoint, report); err != nil {
		s.db.Log.Warn("could not note sessions", "endpoint_id", endpoint.ID, "error", err)
	}
	return nil
}

func (s *Store) noteSessions(ctx context.Context, endpoint node.Endpoint, report map[int64]traffic.Bytes) error {
	roster, err := s.Roster(ctx, endpoint)
	if err != nil {
		return err
	}
	var sessions []quicSession
	for _, user := range roster.Users {
		if _, active := report[user.ID]; active {
			sessions = append(sessions, quicSession{EndpointID: endpoint.ID, HolderID: user.ID, CredentialHash: secret.Hash(user.UUID)})
		}
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if _, err := db.ByID[node.Endpoint](tx.Locked().Select("id"), endpoint.ID); err != nil {
			return err
		}
		if len(sessions) < len(report) {
			return restart(tx, endpoint.ID)
		}
		// A known session keeps the credential that it began with.
		return tx.Upsert(&sessions, "holder_id")
	})
}

// restarts counts an endpoint's restarts, after calling for one if someone with a session has left its roster.
func (s *Store) restarts(ctx context.Context, caller node.Caller) (int64, error) {
	if caller.Deleted {
		return restartsOfDeleted, nil
	}
	endpoint := caller.Endpoint
	if endsSessions(endpoint) {
		if err := s.endLostSessions(ctx, endpoint); err != nil {
			return 0, err
		}
	}
	row := endpointRestart{EndpointID: endpoint.ID}
	err := s.db.Read(ctx).Limit(1).Find(&row).Error
	return row.Restarts, err
}

func (s *Store) endLostSessions(ctx context.Context, endpoint node.Endpoint) error {
	roster, err := s.Roster(ctx, endpoint)
	if checked, _ := s.checkedRosters.Load(endpoint.ID); err != nil || checked == roster.Version {
		return err
	}
	credentials := make(map[int64]string, len(roster.Users))
	for _, user := range roster.Users {
		credentials[user.ID] = user.UUID
	}
	sessions, err := db.All[quicSession](s.db.Read(ctx).Where("endpoint_id = ?", endpoint.ID))
	if slices.ContainsFunc(sessions, func(session quicSession) bool {
		return session.CredentialHash != secret.Hash(credentials[session.HolderID])
	}) {
		err = s.db.Write(ctx, func(tx *db.Tx) error { return restart(tx, endpoint.ID) })
	}
	if err == nil {
		s.checkedRosters.Store(endpoint.ID, roster.Version)
	}
	return err
}

func restart(tx *db.Tx, endpointID int64) error {
	if err := tx.Upsert(&endpointRestart{EndpointID: endpointID}, "endpoint_id"); err != nil {
		return err
	}
	if err := tx.Model(&endpointRestart{EndpointID: endpointID}).Update("restarts", gorm.Expr("restarts + 1")).Error; err != nil {
		return err
	}
	return tx.Where("endpoint_id = ?", endpointID).Delete(&quicSession{}).Error
}
