package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
)

func TestRootShapesLinksThroughTheForms(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	nodeID := s.Create("/nodes", map[string]any{"name": "Tokyo", "host": "tokyo.example.com"})
	pins := map[string]any{
		"certificate_sha256": strings.Repeat("ab", 32), "public_key_sha256": strings.Repeat("A", 43) + "=",
	}
	endpoint := map[string]any{"protocol": "hysteria2", "port": 443, "settings": pins}
	id := s.Create(fmt.Sprintf("/nodes/%d/endpoints", nodeID), endpoint)
	b := s.SignIn(s.AddUser("root").Name).Expect(http.StatusUnprocessableEntity)

	b.Visit(fmt.Sprintf("/admin/nodes/%d/endpoints/%d", nodeID, id))
	b.Fill("Hop ports", "20000 ~ 30000")
	b.Submit("Save")
	saved := s.Admin(http.MethodGet, fmt.Sprint("/endpoints/", id), nil).JSON("settings")
	require.Subset(t, saved.Value(), pins)
	require.Equal(t, "20000-30000", saved.Get("hop_ports").String())

	b.Click("Add an endpoint")
	b.Fill("Port", "443")
	b.Choose("Browser fingerprint", "firefox")
	b.Choose("Transport", "XHTTP")
	b.Fill("Path", "up")
	b.Choose("Mode", "stream-one")
	b.Submit("Add")
	added := s.Admin(http.MethodGet, "/endpoints", nil).JSON("items.0.settings.[fingerprint,network,path,mode]")
	require.JSONEq(t, `["firefox","xhttp","/up","stream-one"]`, added.Raw)

	b.Visit("/admin/nodes")
	b.Submit("Profile templates")
	builtIn := b.Value("Template")
	b.Fill("Template", strings.Replace(builtIn, "MATCH,Proxy", "MATCH,Auto", 1))
	b.Click("Save")
	b.Sees(`The template names "Auto", but does not define it.`)
	b.Fill("Template", strings.ReplaceAll(builtIn, "Proxy", "Auto"))
	b.Submit("Save")
	b.Sees("Users get your own template")
}
