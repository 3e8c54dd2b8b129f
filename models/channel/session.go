package channel

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"strconv"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/stile-console/stile/models/db"
)

const (
	// bindingLife is how long a session stays with its key after its last call, for the sake of the prompt cache.
	bindingLife = 30 * time.Minute
	// sealedLife is the same for a session with encrypted state, which can be resumed much later.
	sealedLife = 30 * 24 * time.Hour
	// A stored session is written again once it has used up one part in this many of its life.
	renewalParts = 6
	// storeWait bounds how long a call waits for its session to be read or stored.
	storeWait = 5 * time.Second
)

// Session is a run of calls that should reach one key.
type Session struct {
	UserID int64
	Name   string
	// Sealed says that the upstream gives it state which only that account can read, and Needed that this call has some.
	Sealed, Needed bool
	// IsNew says that any earlier calls of this name were another conversation's.
	IsNew bool
}

// sessionKey tells a session's models apart, since each has its own cache, and may have its own channels.
type sessionKey struct {
	userID, hash int64
	model        string
}

// storedSession is the key of a session that its hash alone might not find again.
type storedSession struct {
	UserID      int64  `gorm:"primaryKey;autoIncrement:false"`
	SessionHash int64  `gorm:"primaryKey;autoIncrement:false"`
	Model       string `gorm:"primaryKey"`
	Ref
	UntilSecond int64
}

func (storedSession) TableName() string { return "channel_sessions" }

type followedSession struct {
	Session
	key    sessionKey
	stored storedSession
	// home is the key that the hash chooses, and own the one to try first.
	home, own Ref
	// ownIsDead says that the upstream has refused that key itself, or lacks the route.
	ownIsDead bool
	servedBy  *Ref
}

// noteServed takes a translated call for an ordinary one: what it was given goes with it to any account.
func (s *followedSession) noteServed(pick Pick) {
	if pick.Via != nil {
		s.Sealed = false
	}
	if s.Sealed || s.Name != "" {
		s.servedBy = &pick.Ref
	}
}

// Follow sends a call first to its session's key, which is the same after a restart and on any replica.
func (s *Selection) Follow(ctx context.Context, session Session) error {
	sum := sha256.Sum256([]byte(strconv.FormatInt(session.UserID, 10) + " " + session.Name))
	key := sessionKey{userID: session.UserID, hash: int64(binary.BigEndian.Uint64(sum[:]) >> 1), model: s.Model}
	followed := &followedSession{Session: session, key: key, home: homeOf(key, s.Candidates)}
	rows, err := s.storedSessions(ctx, followed)
	if err != nil {
		return err
	}
	remembered, _ := s.scheduler.bindings.Get(key, s.scheduler.now())
	var ofOtherModels []Ref
	for _, row := range rows {
		if row.Model == s.Model {
			followed.stored = row
		} else if session.Sealed {
			// Sealed state goes with the session from model to model.
			ofOtherModels = append(ofOtherModels, row.Ref)
		}
	}
	refs := slices.Concat([]Ref{followed.stored.Ref}, ofOtherModels, []Ref{remembered, followed.home})
	if session.IsNew {
		refs = []Ref{followed.home}
	}
	followed.own = refs[slices.IndexFunc(refs, func(ref Ref) bool { return s.serves(ref) })]
	s.session = followed
	return nil
}

// storedSessions gives the latest first. It spares the query where the answer could change nothing.
func (s *Selection) storedSessions(ctx context.Context, session *followedSession) ([]storedSession, error) {
	first := s.Candidates[0]
	hasOtherChannel := slices.ContainsFunc(s.Candidates, func(other Candidate) bool { return other.ID != first.ID })
	if !session.Sealed && !hasOtherChannel && len(first.Credentials) == 1 {
		return nil, nil
	}
	const query = `SELECT * FROM channel_sessions
		WHERE user_id = ? AND session_hash = ? AND until_second > ? ORDER BY until_second DESC`
	ctx, cancel := context.WithTimeout(ctx, storeWait)
	defer cancel()
	var rows []storedSession
	err := s.scheduler.db.Read(ctx).Raw(query, session.UserID, session.key.hash, s.scheduler.now().Unix()).Scan(&rows).Error
	return rows, err
}

// IsStandIn reports a key that is tried because the one whose state the call carries is away for a while.
func (s *Selection) IsStandIn(pick Pick) bool {
	session := s.session
	return session != nil && session.Needed && s.pinned == nil && session.own != pick.Ref && !session.ownIsDead
}

// homeOf chooses among the best channels, and then among the keys of one, by rendezvous hashing:
// adding or removing one moves no session between the others.
func homeOf(key sessionKey, candidates []Candidate) Ref {
	score := func(name string) uint64 { return xxhash.Sum64String(strconv.FormatInt(key.hash, 10) + " " + name) }
	var home *Upstream
	var highest uint64
	for _, candidate := range candidates {
		if byRank(candidates[0], candidate) < 0 {
			break
		}
		if points := score(strconv.FormatInt(candidate.ID, 10)); points >= highest {
			home, highest = candidate.Upstream, points
		}
	}
	var ref Ref
	highest = 0
	for _, credential := range home.Credentials {
		if points := score(credential.KeyPrint); points >= highest {
			ref, highest = credential.Ref, points
		}
	}
	return ref
}

// KeepSession ties the session to the key that served the call. It writes only for a session that is away from home,
// or sealed: that one must survive a change of the channels too.
func (s *Selection) KeepSession(ctx context.Context) error {
	session := s.session
	if session == nil || session.servedBy == nil {
		return nil
	}
	ref, now := *session.servedBy, s.scheduler.now()
	s.scheduler.bindings.Put(session.key, ref, now)
	life := bindingLife
	if session.Sealed {
		life = sealedLife
	}
	foundByHash := ref == session.home && !session.Sealed && session.stored.UntilSecond == 0
	isFresh := ref == session.stored.Ref && session.stored.UntilSecond > now.Add(life-life/renewalParts).Unix()
	// An ordinary call must not take the key from the sealed ones of its session.
	isOutlived := session.stored.UntilSecond > now.Add(life).Unix() && !session.Sealed
	if foundByHash || isFresh || isOutlived {
		return nil
	}
	row := storedSession{
		UserID: session.UserID, SessionHash: session.key.hash, Model: s.Model, Ref: ref, UntilSecond: now.Add(life).Unix(),
	}
	// A caller who hung up will resume the session too.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), storeWait)
	defer cancel()
	return s.scheduler.db.Write(ctx, func(tx *db.Tx) error {
		return tx.Upsert(&row, "channel_id", "key_print", "until_second")
	})
}

// Prune deletes the stored sessions that have ended.
func (s *Scheduler) Prune(ctx context.Context) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		return tx.Where("until_second <= ?", tx.Now.Unix()).Delete(&storedSession{}).Error
	})
}
