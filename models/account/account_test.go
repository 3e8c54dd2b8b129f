package account_test

import (
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
)

const password = "correct horse"

func create(t *testing.T, w *modeltest.World, name string, role account.Role) account.User {
	t.Helper()
	user, err := w.Accounts.Create(t.Context(), account.Input{Username: &name, Password: new(password), Role: &role})
	require.NoError(t, err)
	return user
}

func signIn(t *testing.T, w *modeltest.World, name, password string) account.SignIn {
	t.Helper()
	signedIn, err := w.Accounts.SignIn(t.Context(), name, password, account.Client{Address: "192.0.2.1"})
	require.NoError(t, err)
	return signedIn
}

func isLive(t *testing.T, w *modeltest.World, signedIn account.SignIn) bool {
	_, _, err := w.Accounts.Resume(t.Context(), signedIn.Token)
	return err == nil
}

func TestNamesAreOneWhateverTheirCase(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user := create(t, w, " Ärger ", account.RoleUser)
		assert.Equal(t, user.ID, signIn(t, w, "äRGER ", password).User.ID)
		_, err := w.Accounts.Create(t.Context(), account.Input{Username: new("ärger"), Password: new(password)})
		assert.Equal(t, "username", fault.From(err).Field)
		events, err := w.Audit.List(t.Context(), audit.Filter{TargetType: "user"}, db.Paging{})
		require.NoError(t, err)
		require.Len(t, events.Items, 1)
		assert.NotContains(t, events.Items[0].AfterJSON, "argon2")
	})
}

func TestSessionsEndOnTheServer(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user := create(t, w, "otter", account.RoleUser)
		here, elsewhere := signIn(t, w, "otter", password), signIn(t, w, "otter", password)
		session, _, err := w.Accounts.Resume(t.Context(), here.Token)
		require.NoError(t, err)
		require.NoError(t, w.Accounts.ChangePassword(t.Context(), session, password, "another one"))
		assert.True(t, isLive(t, w, here))
		assert.False(t, isLive(t, w, elsewhere))

		require.NoError(t, w.Accounts.SetStatus(t.Context(), []int64{user.ID}, account.Disabled))
		require.NoError(t, w.Accounts.SetStatus(t.Context(), []int64{user.ID}, account.Active))
		assert.False(t, isLive(t, w, here), "enabling again brings no session back")
	})
}

func TestTheLastRootStaysEvenUnderARace(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		var demoted atomic.Int64
		var both sync.WaitGroup
		for _, root := range []account.User{create(t, w, "one", account.RoleRoot), create(t, w, "two", account.RoleRoot)} {
			both.Go(func() {
				if _, err := w.Accounts.Update(t.Context(), root.ID, account.Input{Role: new(account.RoleUser)}); err == nil {
					demoted.Add(1)
				} else {
					assert.ErrorContains(t, err, "last root")
					assert.ErrorContains(t, w.Accounts.Delete(t.Context(), root.ID), "last root")
				}
			})
		}
		both.Wait()
		assert.EqualValues(t, 1, demoted.Load())
	})
}

func TestLinksWorkOnce(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx := t.Context()
		setup, err := w.Accounts.SetupToken(ctx)
		require.NoError(t, err)
		_, err = w.Accounts.SetUp(ctx, setup, "root", "short")
		assert.Equal(t, "password", fault.From(err).Field)
		root, err := w.Accounts.SetUp(ctx, setup, "root", password)
		require.NoError(t, err)
		_, err = w.Accounts.SetUp(ctx, setup, "second", password)
		assert.True(t, fault.Is(err, fault.CodeNotFound))

		invitation, err := w.Accounts.Invite(ctx, "")
		require.NoError(t, err)
		for name, code := range map[string]fault.Code{"ROOT": fault.CodeConflict, "no spaces": fault.CodeInvalid} {
			_, err = w.Accounts.AcceptInvitation(ctx, invitation, account.Applicant{Username: name, Password: password})
			assert.True(t, fault.Is(err, code), "a refusal must not spend the link")
		}
		_, err = w.Accounts.AcceptInvitation(ctx, invitation, account.Applicant{Username: "guest", Password: password})
		require.NoError(t, err)
		assert.Error(t, w.Accounts.CheckLink(ctx, account.ForInvitation, invitation))

		reset, err := w.Accounts.ResetToken(ctx, root.ID)
		require.NoError(t, err)
		assert.Error(t, w.Accounts.CheckLink(ctx, account.ForInvitation, reset))
		w.Clock.Advance(25 * time.Hour)
		assert.Error(t, w.Accounts.ResetPassword(ctx, reset, "too late now"))
	})
}

func TestGuessesAreThrottled(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		var attempts atomic.Int64
		guess := func(address string) error {
			return w.Throttle.Guess(t.Context(), account.Guess{Kind: "password", Subject: "otter", Address: address}, func() error {
				attempts.Add(1)
				return fault.NotFound()
			})
		}
		var burst sync.WaitGroup
		for range 25 {
			burst.Go(func() { assert.Error(t, guess("192.0.2.1")) })
		}
		burst.Wait()
		assert.EqualValues(t, 10, attempts.Load())
		assert.True(t, fault.Is(guess("192.0.2.1"), fault.CodeRateLimited))
		assert.True(t, fault.Is(guess("192.0.2.2"), fault.CodeNotFound), "a stranger cannot lock the owner out")
		w.Clock.Advance(15 * time.Minute)
		assert.True(t, fault.Is(guess("192.0.2.1"), fault.CodeNotFound))
	})
}

func TestEachTwoFactorCodeWorksOnce(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user := create(t, w, "otter", account.RoleUser)
		enrolment, err := w.Accounts.BeginTwoFactor(t.Context(), user.ID, password, "Stile")
		require.NoError(t, err)
		current := func() string {
			code, err := totp.GenerateCode(enrolment.Secret, w.Clock.Now())
			require.NoError(t, err)
			return code
		}
		recovery, err := w.Accounts.ConfirmTwoFactor(t.Context(), user.ID, current())
		require.NoError(t, err)
		w.Clock.Advance(time.Minute)
		for _, code := range []string{current()[:3] + " " + current()[3:], recovery[0]} {
			for _, works := range []bool{true, false} {
				first := signIn(t, w, "otter", password)
				require.True(t, first.AwaitsCode)
				waiting, _, err := w.Accounts.Resume(t.Context(), first.Token)
				require.NoError(t, err)
				_, err = w.Accounts.FinishSignIn(t.Context(), waiting, user, code, account.Client{})
				assert.Equal(t, works, err == nil, code)
			}
		}
		require.NoError(t, w.Accounts.Rescue(t.Context(), user.ID, "fresh start"))
		assert.False(t, signIn(t, w, "otter", "fresh start").AwaitsCode)
	})
}
