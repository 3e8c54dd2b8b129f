package e2e

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/dialect/echoapi"
)

func TestARefusalIsExplainedToTheUserAndToRoot(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	s.Serves(echoapi.Upstream{})
	caller := s.AddCaller(1)
	for range 2 {
		refused := s.Call(caller.Key, http.MethodPost, "/v1/chat/completions", chatBody("Hello", false))
		require.Equal(t, http.StatusPaymentRequired, refused.Status)
	}

	user := s.SignIn(caller.Name)
	user.Visit("/usage")
	user.Sees("The balance was too low.")
	user.Submit("All refusals")
	user.Sees("Calls: 2")

	root := s.SignIn(s.AddUser("root").Name)
	root.Visit(fmt.Sprintf("/admin/users/%d/usage", caller.ID))
	root.Fill("Model name", "gpt")
	root.Must(root.That("[data-check=money]").ToContainText("Refuses"))
	root.Fill("Amount", "1", "Reason", "A trial")
	root.Submit("Change the balance")
	root.Fill("Model name", "gpt")
	root.Sees("Yes. A call would be admitted now.")
	require.Equal(t, http.StatusOK, s.Call(caller.Key, http.MethodPost, "/v1/chat/completions", chatBody("Hello", false)).Status)
}
