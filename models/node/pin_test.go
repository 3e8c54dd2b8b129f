package node_test

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/pem"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
)

var (
	certificateHash = strings.Repeat("ab", 32)
	keyHash         = strings.Repeat("+/", 21) + "w="
)

func pinOf(settings node.Settings) []string {
	return []string{settings.CertificateSHA256, settings.PublicKeySHA256}
}

func TestPinCertificateStoresOnlyWhatDiffers(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx := t.Context()
		tokyo, endpoints := w.AddNode(t, "Tokyo", node.Trojan, node.VLESS, node.Hysteria2)
		osaka, _ := w.AddNode(t, "Osaka")
		trojan, reality, behindCDN := endpoints[0], endpoints[1], endpoints[2]
		skip := node.EndpointInput{Settings: node.SettingsInput{
			SkipPin: new(true), CertificateSHA256: &certificateHash,
		}}
		require.Empty(t, modeltest.Must(w.Nodes.UpdateEndpoint(ctx, 0, behindCDN.ID, skip)).Settings.CertificateSHA256)

		require.NoError(t, w.Nodes.PinCertificate(ctx, tokyo.ID, trojan.ID, certificateHash, keyHash))
		pinned := modeltest.Must(w.Nodes.Endpoint(ctx, 0, trojan.ID))
		require.Equal(t, []string{certificateHash, keyHash}, pinOf(pinned.Settings))
		require.Equal(t, trojan.Version+1, pinned.Version)

		modeltest.Must(w.Nodes.Catalog(ctx))
		before := w.DB.Statements()
		require.NoError(t, w.Nodes.PinCertificate(ctx, tokyo.ID, trojan.ID, strings.ToUpper(certificateHash), keyHash))
		require.NoError(t, w.Nodes.PinCertificate(ctx, osaka.ID, trojan.ID, "", ""))
		for _, id := range []int64{reality.ID, behindCDN.ID, 999} {
			require.NoError(t, w.Nodes.PinCertificate(ctx, tokyo.ID, id, certificateHash, keyHash))
		}
		for _, bad := range [][2]string{{"abcd", keyHash}, {certificateHash, "abcd"}, {"", keyHash}} {
			err := w.Nodes.PinCertificate(ctx, tokyo.ID, trojan.ID, bad[0], bad[1])
			modeltest.RequireFault(t, fault.CodeInvalid, err)
		}
		require.Equal(t, before, w.DB.Statements())

		require.NoError(t, w.Nodes.PinCertificate(ctx, tokyo.ID, trojan.ID, "", ""))
		require.Equal(t, []string{"", ""}, pinOf(modeltest.Must(w.Nodes.Endpoint(ctx, 0, trojan.ID)).Settings))
		events := modeltest.Must(w.Audit.List(ctx, audit.Filter{Search: "endpoint.pin_certificate"}, db.Paging{}))
		require.Len(t, events.Items, 2)
	})
}

func TestAPinIsTakenAsItIsPasted(t *testing.T) {
	w := modeltest.New(t)
	_, endpoints := w.AddNode(t, "Tokyo", node.Trojan)
	save := func(in node.SettingsInput) []string {
		endpoint, err := w.Nodes.UpdateEndpoint(t.Context(), 0, endpoints[0].ID, node.EndpointInput{Settings: in})
		require.NoError(t, err)
		return pinOf(endpoint.Settings)
	}
	save(node.SettingsInput{CertificateSHA256: &certificateHash, PublicKeySHA256: new(strings.Repeat("-_", 21) + "w")})
	colons := strings.Repeat("AB:", 31) + "AB"
	for _, pasted := range []string{
		colons, "sha256 Fingerprint=" + colons + "\r\n", "\ufeffSHA256 Fingerprint=" + colons,
		strings.Repeat("ab ", 32),
	} {
		pin := save(node.SettingsInput{CertificateSHA256: &pasted})
		require.Equal(t, []string{certificateHash, keyHash}, pin, pasted)
	}
	other := strings.Repeat("cd", 32)
	require.Equal(t, []string{other, ""}, save(node.SettingsInput{CertificateSHA256: &other}), "the old key goes")

	server := httptest.NewTLSServer(nil)
	server.Close()
	whole := sha256.Sum256(server.Certificate().Raw)
	key := sha256.Sum256(server.Certificate().RawSubjectPublicKeyInfo)
	want := []string{hex.EncodeToString(whole[:]), base64.StdEncoding.EncodeToString(key[:])}
	text := string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}))
	for _, pasted := range []string{text, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n  "), "$ cat cert\n" + text} {
		require.Equal(t, want, save(node.SettingsInput{CertificateSHA256: &other, Certificate: pasted}))
	}
	require.Equal(t, []string{"", ""}, save(node.SettingsInput{CertificateSHA256: new("")}))
}
