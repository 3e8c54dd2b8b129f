package node

import "github.com/stile-console/stile/internal/check"

// SettingsInput changes some of an endpoint's settings.
// Keys are generated unless given, as when moving from another panel.
type SettingsInput struct {
	Security          *Security `json:"security"`
	ServerName        *string   `json:"server_name"`
	AllowInsecure     *bool     `json:"allow_insecure"`
	ShortID           *string   `json:"short_id"`
	Dest              *string   `json:"dest"`
	DestPort          *int      `json:"dest_port"`
	Network           *Network  `json:"network"`
	Path              *string   `json:"path"`
	Host              *string   `json:"host"`
	ServiceName       *string   `json:"service_name"`
	Cipher            *string   `json:"cipher"`
	UpMbps            *int      `json:"up_mbps"`
	DownMbps          *int      `json:"down_mbps"`
	Obfs              *string   `json:"obfs"`
	CongestionControl *string   `json:"congestion_control"`
	KeepSessions      *bool     `json:"keep_sessions"`
	Mode              *string   `json:"mode"`
	Fingerprint       *string   `json:"fingerprint"`
	HopPorts          *string   `json:"hop_ports"`
	CertificateSHA256 *string   `json:"certificate_sha256"`
	PublicKeySHA256   *string   `json:"public_key_sha256"`
	SkipPin           *bool     `json:"skip_pin"`
	PrivateKey        string    `json:"private_key"`
	// PublicKey is accepted so that a reply can be sent back. It always follows from the private key.
	PublicKey string `json:"public_key"`
	// Certificate is a certificate in PEM, from which both hashes follow. It is not stored.
	Certificate string `json:"certificate"`
}

func (in SettingsInput) applyTo(s *Settings) error {
	if in.Security != nil && *in.Security != s.Security {
		// A certificate's name is no site to imitate, nor the other way round.
		s.Security, s.ServerName = *in.Security, ""
	}
	check.Assign(&s.ServerName, in.ServerName)
	check.Assign(&s.AllowInsecure, in.AllowInsecure)
	check.Assign(&s.ShortID, in.ShortID)
	check.Assign(&s.Dest, in.Dest)
	check.Assign(&s.DestPort, in.DestPort)
	check.Assign(&s.Network, in.Network)
	check.Assign(&s.Path, in.Path)
	check.Assign(&s.Host, in.Host)
	check.Assign(&s.ServiceName, in.ServiceName)
	check.Assign(&s.Cipher, in.Cipher)
	check.Assign(&s.UpMbps, in.UpMbps)
	check.Assign(&s.DownMbps, in.DownMbps)
	check.Assign(&s.Obfs, in.Obfs)
	check.Assign(&s.CongestionControl, in.CongestionControl)
	check.Assign(&s.KeepSessions, in.KeepSessions)
	check.Assign(&s.Mode, in.Mode)
	check.Assign(&s.Fingerprint, in.Fingerprint)
	check.Assign(&s.HopPorts, in.HopPorts)
	check.Assign(&s.SkipPin, in.SkipPin)
	return in.applyPinTo(s)
}

func (in SettingsInput) applyPinTo(s *Settings) (err error) {
	if trimPasted(in.Certificate) != "" {
		s.CertificateSHA256, s.PublicKeySHA256, err = pinOf(in.Certificate)
		return err
	}
	if in.CertificateSHA256 != nil && certificateDigits(*in.CertificateSHA256) != s.CertificateSHA256 {
		// The hash of the key was that of the old certificate.
		s.CertificateSHA256, s.PublicKeySHA256 = *in.CertificateSHA256, ""
	}
	check.Assign(&s.PublicKeySHA256, in.PublicKeySHA256)
	return nil
}
