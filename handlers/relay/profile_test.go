package relay_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/plan"
)

// BenchmarkMeteredCall runs the whole path in one process, for -cpuprofile. The figures that count are those of e2e/bench.
func BenchmarkMeteredCall(b *testing.B) {
	for _, users := range []int{1, 1000} {
		s, keys := handlertest.New(b), make([]string, users)
		s.ServeEcho()
		for i := range keys {
			user := s.AddUser(b, fmt.Sprint("user", i))
			s.Cover(b, user.ID, plan.Limits{Spend5h: new(money.Max)})
			keys[i] = s.AddKey(b, user.ID, "key").Secret
		}
		b.Run(fmt.Sprint("users=", users), func(b *testing.B) {
			var turn atomic.Int64
			b.SetParallelism(16)
			b.ReportAllocs()
			b.RunParallel(func(calls *testing.PB) {
				for calls.Next() {
					request, reply := httptest.NewRequest(http.MethodPost, chatPath, strings.NewReader(`{"model":"echo","messages":[{"content":"hi"}]}`)), httptest.NewRecorder()
					request.Header.Set("X-Api-Key", keys[turn.Add(7919)%int64(users)])
					s.App.ServeHTTP(reply, request)
					assert.Equal(b, http.StatusOK, reply.Code)
				}
			})
		})
	}
}
