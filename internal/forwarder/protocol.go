// Package forwarder is the forward agent: it asks a panel for its rules, carries TCP and UDP for them, and reports the bytes.
package forwarder

// SyncPath is where an agent posts a Report, with its token as the bearer, and gets its Orders.
const SyncPath = "/api/agent/sync"

// Report is what an agent has counted since the last report that the panel answered.
// It is sent again unchanged until it is answered, and the panel counts each number of a run once.
type Report struct {
	// Run is random, and stays the same for the life of the process.
	Run     string    `json:"run"`
	Number  int64     `json:"number"`
	Traffic []Traffic `json:"traffic"`
	// Problems has an entry for each rule that does not work.
	Problems map[int64]Problem `json:"problems"`
}

// Traffic is the bytes of one rule. Up is toward the target.
type Traffic struct {
	RuleID int64 `json:"rule_id"`
	Up     int64 `json:"up"`
	Down   int64 `json:"down"`
}

// Problem says why a rule does not work.
type Problem string

// The problems.
const (
	CannotListen Problem = "cannot_listen"
	Refused      Problem = "target_refused"
	Unreachable  Problem = "target_unreachable"
)

// Orders are the rules that an agent must have open, and no others.
type Orders struct {
	Rules []Rule `json:"rules"`
}

// Rule forwards a port, TCP and UDP, to a host and port.
type Rule struct {
	ID     int64  `json:"id"`
	Port   int    `json:"port"`
	Target string `json:"target"`
}
