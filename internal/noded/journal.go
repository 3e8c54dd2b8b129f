package noded

import (
	"cmp"
	"crypto/rand"
	"slices"
	"sync"

	"github.com/stile-console/stile/internal/noded/gate"
	"github.com/stile-console/stile/internal/nodesync"
	"github.com/stile-console/stile/internal/secret"
)

// savedOrders is what a daemon serves after a restart, until the console answers.
type savedOrders struct {
	// TokenHash keeps one node's orders from being served under another's token.
	TokenHash string              `json:"token_hash"`
	Endpoints []nodesync.Endpoint `json:"endpoints"`
	gate.Roster
}

// savedTraffic is every byte that the console has not acknowledged.
type savedTraffic struct {
	Report *nodesync.Report `json:"report"`
	gate.Counts
}

// journal keeps the orders and the traffic on disk. Its lock makes each step and its saving one.
type journal struct {
	mutex     sync.Mutex
	folder    *folder
	gate      *gate.Gate
	tokenHash string

	hasOrders bool
	endpoints []nodesync.Endpoint

	run        string
	lastNumber int64
	// unanswered may have been counted already, so it goes again as it is.
	unanswered *nodesync.Report
}

func openJournal(config Config, users *gate.Gate) (*journal, error) {
	folder, err := openFolder(config.DataDir, config.Log)
	if err != nil {
		return nil, err
	}
	j := &journal{folder: folder, gate: users, tokenHash: secret.Hash(config.Console.Token), run: rand.Text()}
	orders := load[savedOrders](&folder.orders)
	traffic := load[savedTraffic](&folder.traffic)
	j.hasOrders = orders.TokenHash == j.tokenHash
	if !j.hasOrders {
		orders = savedOrders{}
	}
	j.endpoints = orders.Endpoints
	j.unanswered = traffic.Report
	users.Restore(orders.Roster, traffic.Counts)
	return j, nil
}

// report gives the report to send, or nil if there is no traffic. It is on disk before it can be counted.
func (j *journal) report() *nodesync.Report {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.unanswered != nil {
		return j.unanswered
	}
	if traffic := j.gate.TakeTraffic(); len(traffic) > 0 {
		j.lastNumber++
		j.unanswered = &nodesync.Report{Run: j.run, Number: j.lastNumber, Traffic: traffic}
		j.saveTraffic()
	}
	return j.unanswered
}

// follow takes on orders, which answer a report or nil. It says whether the endpoints or their members may differ.
func (j *journal) follow(orders nodesync.Orders, answered *nodesync.Report) (changed bool) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if answered != nil {
		j.unanswered = nil
	}
	j.allowForUnanswered(orders.Users)
	changed = j.gate.Follow(orders) || !j.hasOrders
	j.hasOrders = true
	if orders.Whole && !slices.Equal(j.endpoints, orders.Endpoints) {
		j.endpoints = orders.Endpoints
		changed = true
	}
	// Otherwise all that whole orders say is left would be saved again with each count.
	if changed || orders.Whole || j.folder.orders.failure != nil {
		save(&j.folder.orders, savedOrders{TokenHash: j.tokenHash, Endpoints: j.endpoints, Roster: j.gate.Roster()})
	}
	j.saveTraffic()
	return changed
}

// allowForUnanswered takes it that the console has not counted the waiting report. Its answer will put that right.
func (j *journal) allowForUnanswered(users []nodesync.User) {
	if j.unanswered == nil {
		return
	}
	for i, user := range users {
		if user.Left != nil {
			users[i].Left = new(*user.Left - j.unanswered.Traffic[user.ID].Total())
		}
	}
}

// acknowledge forgets the last report.
func (j *journal) acknowledge() {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.unanswered = nil
	j.saveTraffic()
}

func (j *journal) saveCounts() {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.saveTraffic()
}

func (j *journal) saveTraffic() {
	save(&j.folder.traffic, savedTraffic{Report: j.unanswered, Counts: j.gate.Counts()})
}

func (j *journal) diskError() string {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if err := cmp.Or(j.folder.traffic.failure, j.folder.orders.failure); err != nil {
		return err.Error()
	}
	return ""
}

func (j *journal) close() { j.folder.close() }
