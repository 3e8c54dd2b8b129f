package channel

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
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
	// storeWait bounds how long the end of a reply waits for its session to be stored.
	storeWait = 5 * time.Second
)

// Session is a run of calls that should reach one key.
type Session struct {
	UserID int64
	Name   string
	// Sealed says that the upstream gives it state which only that account can read, and Needed that this call has some.
	Sealed, Needed bool
}

type sessionKey struct{ userID, hash int64 }

// storedSession is the key of a session that its hash alone might not find again.
type storedSession struct {
	UserID      int64 `gorm:"primaryKey;autoIncrement:false"`
	SessionHash int64 `gorm:"primaryKey;autoIncrement:false"`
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
	servedBy  *Ref
}

// Follow sends a call first to its session's key, which is the same after a restart and on any replica.
func (s *Selection) Follow(ctx context.Context, session Session) error {
	followed := &followedSession{Session: session, key: s.keyOfSession(session)}
	followed.home = homeOf(followed.key, s.Candidates)
	now := s.scheduler.now()
	if session.Sealed || s.hasChoice() {
		const query = "SELECT * FROM channel_sessions WHERE user_id = ? AND session_hash = ? AND until_second > ?"
		err := s.scheduler.db.Read(ctx).Raw(query, session.UserID, followed.key.hash, now.Unix()).Scan(&followed.stored).Error
		if err != nil {
			return err
		}
	}
	remembered, _ := s.scheduler.bindings.Get(followed.key, now)
	for _, ref := range []Ref{followed.stored.Ref, remembered, followed.home} {
		if s.find(ref) != nil {
			followed.own = ref
			break
		}
	}
	s.session = followed
	return nil
}

func (s *Selection) hasChoice() bool {
	return len(s.Candidates) > 1 || len(s.Candidates[0].Credentials) > 1
}

// keyOfSession tells a session's models apart, since each has its own cache. Sealed state goes from model to model.
func (s *Selection) keyOfSession(session Session) sessionKey {
	model := s.Model
	if session.Sealed {
		model = ""
	}
	sum := sha256.Sum256([]byte(strconv.FormatInt(session.UserID, 10) + "\n" + model + "\n" + session.Name))
	return sessionKey{userID: session.UserID, hash: int64(binary.BigEndian.Uint64(sum[:]) >> 1)}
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
	if foundByHash || isFresh {
		return nil
	}
	row := storedSession{UserID: session.UserID, SessionHash: session.key.hash, Ref: ref, UntilSecond: now.Add(life).Unix()}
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
