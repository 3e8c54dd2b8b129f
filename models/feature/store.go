package feature

import (
	"context"
	"sync"
	"sync/atomic"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

// Store keeps the current policy, and changes the stored one.
type Store struct {
	db       *db.DB
	baseline Baseline
	current  atomic.Pointer[Policy]
	// installing keeps a slow reading from replacing a newer one.
	installing  sync.Mutex
	unknownKeys sync.Map
	logUnknown  func(Key)
	onForget    []ForgetHook
}

// NewStore makes a store whose policy is the baseline until the first Refresh.
func NewStore(d *db.DB, baseline Baseline) *Store {
	s := &Store{db: d, baseline: baseline}
	s.logUnknown = func(key Key) {
		if _, logged := s.unknownKeys.LoadOrStore(key, true); !logged {
			d.Log.Warn("capability is not configured, so it is hidden", "key", key)
		}
	}
	s.current.Store(resolve(baseline, nil))
	return s
}

// Policy gives the current snapshot, with no query.
func (s *Store) Policy() *Policy { return s.current.Load() }

// For gives an actor's view of a policy.
func (s *Store) For(policy *Policy, actor Actor) Features {
	return Features{Policy: policy, Actor: actor, onUnknown: s.logUnknown}
}

// Refresh reads the stored policy, whoever wrote it. If that fails, the last good snapshot stays.
func (s *Store) Refresh(ctx context.Context) error {
	s.installing.Lock()
	defer s.installing.Unlock()
	policy, err := s.read(s.db.Read(ctx))
	if err == nil {
		s.current.Store(policy)
	}
	return err
}

func (s *Store) read(query *gorm.DB) (*Policy, error) {
	settings, err := db.ReadSettings(query)
	if err != nil {
		return nil, err
	}
	policy := resolve(s.baseline, settings)
	policy.Schedules, err = openSchedules(query)
	return policy, err
}
