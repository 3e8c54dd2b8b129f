package traffic

import (
	"encoding/json"
	"time"
)

// allowanceJSON has the fields that a quota and a pool share in the node-quotas API.
type allowanceJSON struct {
	Limit       int64       `json:"effective_limit_bytes"`
	ResetSource ResetSource `json:"quota_reset_source"`
	Used        int64       `json:"used_bytes"`
	Remaining   *int64      `json:"remaining_bytes"`
	CycleEnd    *time.Time  `json:"cycle_end_at"`
}

func (a Allowance) forJSON() allowanceJSON {
	fields := allowanceJSON{Limit: a.Limit, ResetSource: a.ResetSource, Used: a.Used.Total(), CycleEnd: a.ResetsAt()}
	if a.Limited() {
		fields.Remaining = new(a.Remaining())
	}
	return fields
}

// MarshalJSON writes an item of the node-quotas API.
func (q Quota) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		NodeID int64  `json:"node_id"`
		Own    *int64 `json:"quota_limit_bytes"`
		allowanceJSON
		Percent   int  `json:"traffic_percent"`
		StoppedBy Stop `json:"stopped_by"`
	}{q.NodeID, q.Own, q.forJSON(), q.Percent, q.StoppedBy()})
}

// MarshalJSON writes the list of the node-quotas API.
func (q Quotas) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Items []Quota       `json:"items"`
		Pool  allowanceJSON `json:"pool"`
	}{q.OnNodes, q.Pool.forJSON()})
}
