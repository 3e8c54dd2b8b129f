// Package nodesync is what stile-node and the console say to each other.
package nodesync

// Path is where a daemon posts a Request, with its node's token as the bearer, and gets its Orders.
const Path = "/api/node/sync"

// Request asks for what has changed, and may carry news.
type Request struct {
	// Cursor comes from the last orders. The zero cursor asks for everything.
	Cursor Cursor `json:"cursor"`
	// Due names the users whose RecheckAt has come.
	Due    []int64 `json:"due,omitempty"`
	Report *Report `json:"report,omitempty"`
	Status *Status `json:"status,omitempty"`
}

// Cursor says how much a daemon knows already. Any replica can go on from it.
type Cursor struct {
	// Change is a place in the log of changes to access.
	Change int64 `json:"change"`
	// Setup is a hash of the node and its endpoints.
	Setup string `json:"setup"`
}

// Report is the traffic since the report before it.
// It is sent again unchanged until it is answered, and the console counts each number of a run once.
type Report struct {
	// Run is random, and new at each start, so a data folder that is copied or restored never reuses a number.
	Run     string          `json:"run"`
	Number  int64           `json:"number"`
	Traffic map[int64]Bytes `json:"traffic"`
}

// Bytes is one user's traffic. Up is toward the target.
type Bytes struct {
	Up   int64 `json:"up"`
	Down int64 `json:"down"`
}

// Total adds both directions.
func (b Bytes) Total() int64 { return b.Up + b.Down }

// Status is how a daemon is doing now.
type Status struct {
	Version string `json:"version"`
	// Load is the machine's load average over a minute, where the system has one.
	Load  *float64 `json:"load"`
	Cores int      `json:"cores"`
	// DiskError says why the data folder cannot be written.
	DiskError string           `json:"disk_error,omitempty"`
	Endpoints []EndpointStatus `json:"endpoints"`
	Online    []Device         `json:"online"`
}

// EndpointStatus is how one endpoint is doing.
type EndpointStatus struct {
	ID      int64   `json:"id"`
	Problem Problem `json:"problem,omitzero"`
	Pin     Pin     `json:"pin,omitzero"`
}

// Problem says why an endpoint is not running. The zero value is none.
type Problem struct {
	Kind ProblemKind `json:"kind"`
	// Detail is the system's own message.
	Detail string `json:"detail"`
}

// ProblemKind lets the console explain a problem in the reader's language.
type ProblemKind string

// The kinds of problem.
const (
	PortInUse      ProblemKind = "port_in_use"
	PortDenied     ProblemKind = "port_denied"
	BadCertificate ProblemKind = "bad_certificate"
	CannotStart    ProblemKind = "cannot_start"
)

// Pin identifies a certificate that no public authority signed. It is zero for any other.
type Pin struct {
	// Certificate is the SHA-256 of the certificate in hex, and PublicKey that of its public key in base64.
	Certificate string `json:"certificate_sha256"`
	PublicKey   string `json:"public_key_sha256"`
}

// Device is an address from which a user has lately moved bytes.
type Device struct {
	UserID     int64  `json:"user_id"`
	EndpointID int64  `json:"endpoint_id"`
	Address    string `json:"address"`
}
