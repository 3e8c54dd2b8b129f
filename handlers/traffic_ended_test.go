package handlers_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

func TestASubscriptionWithNoEntryReadsAsEnded(t *testing.T) {
	cancel := func(p *pooled) {
		modeltest.Must(p.Plans.Cancel(p.t.Context(), p.subscription.ID, plan.Cancellation{}))
	}
	for name, test := range map[string]struct {
		end  func(p *pooled)
		ago  time.Duration
		says string
	}{
		"expired": {
			func(p *pooled) { p.Clock.Set(p.subscription.ExpiresAt.Add(time.Hour)) },
			time.Hour, "Your access to nodes ended on",
		},
		"cancelled":   {cancel, time.Minute, "Your access to nodes has ended"},
		"cut by root": {func(p *pooled) { p.Tick(p.t, p.user.User) }, time.Minute, "Your access to nodes has ended"},
		"all paused": {func(p *pooled) {
			for _, one := range []node.Node{p.tokyo, p.osaka} {
				modeltest.Must(p.Nodes.Update(p.t.Context(), one.ID, node.Input{Paused: new(true)}))
			}
		}, time.Minute, "All of your entries are paused"},
		"never had anything": {func(p *pooled) { p.user = p.NewUser("heron") }, time.Minute, "You have no nodes."},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPooled(t)
			p.move(p.tokyo, 7)
			test.end(&p)
			var up, down, total, expire int64
			_, err := fmt.Sscanf(p.header(), "upload=%d; download=%d; total=%d; expire=%d", &up, &down, &total, &expire)
			require.NoError(t, err)
			require.Positive(t, total)
			require.Equal(t, total, up+down)
			require.Equal(t, p.Clock.Now().Add(-test.ago).Unix(), expire)
			for _, path := range []string{"/nodes", "/"} {
				require.Contains(t, p.As(p.user.User).Get(path).Is(http.StatusOK).Words("main"), test.says, path)
			}
		})
	}
}

func TestATermThatStartsNowIsOfferedOnlyToThoseWhoAreOutAndCanBuyIt(t *testing.T) {
	p := newPooled(t)
	buy := fmt.Sprint("/subscription/plans/", p.plan.ID)
	offers := func() (links []string) {
		for _, path := range []string{"/nodes", "/", "/subscription"} {
			links = append(links, p.user.Get(path).Is(http.StatusOK).Find("#restart a").AttrOr("href", ""))
		}
		return links
	}
	start := func(query string) string { return p.user.Get(buy+query).Find("[name=start]").AttrOr("value", "") }
	require.Equal(t, []string{"", "", ""}, offers())
	require.Equal(t, "later", start(""))

	p.move(p.osaka, 50)
	now := buy + "?start=now"
	require.Equal(t, []string{now, now, now}, offers())
	require.Equal(t, []string{"now", "later"}, []string{start(""), start("?start=later")})
	require.Contains(t, p.user.Get(now).Words("#given-time"), "Nothing comes back", "root gave this term")
	require.Equal(t, "start", p.user.HX().Post(buy, "method", "0", "start", "soon").FaultField())

	p.Fund(t, p.user.User.ID, 10*money.Dollar)
	p.user.Post(buy, "method", "0", "start", "later").Done()
	require.False(t, p.servedInTokyo(), "renewing adds time")
	p.user.Post(buy, "method", "0", "start", "now").Done()
	require.True(t, p.servedInTokyo())
	require.Equal(t, []string{"", "", ""}, offers())

	p.move(p.osaka, 50)
	modeltest.Must(p.Plans.Update(t.Context(), p.plan.ID, plan.Input{SoldTo: new(plan.SoldToTeam)}))
	require.Equal(t, []string{"", "", ""}, offers(), "it is no longer on sale to them")
	require.Contains(t, p.user.Get("/nodes").Words("#pool-used-up"), "Your pool of 100 B is used up")

	member := p.NewUser("heron")
	pond := p.AddTeam(t, "pond", p.user.User, member.User)
	modeltest.Must(p.Plans.Cancel(t.Context(), p.subscription.ID, plan.Cancellation{}))
	p.Subscribe(t, access.OfTeam(pond.ID), p.plan)
	p.move(p.osaka, 50)
	forTeam := fmt.Sprint(now, "&team=", pond.ID)
	require.Equal(t, []string{forTeam, forTeam, forTeam}, offers())
	p.user = member
	p.move(p.osaka, 50)
	require.Equal(t, []string{"", "", ""}, offers(), "a plain member cannot buy for the team")
}
