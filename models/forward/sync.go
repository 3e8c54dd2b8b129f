package forward

import (
	"cmp"
	"context"
	"math"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/forwarder"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/traffic"
)

// forwardRun is the last report counted from one run of an agent.
type forwardRun struct {
	AgentID    int64  `gorm:"primaryKey;autoIncrement:false"`
	Run        string `gorm:"primaryKey"`
	LastReport int64
}

// Sync counts an agent's report, unless it has been counted before, and gives the rules that are open.
func (s *Store) Sync(ctx context.Context, agentID int64, report forwarder.Report) (forwarder.Orders, error) {
	if err := checkReport(&report); err != nil {
		return forwarder.Orders{}, err
	}
	if err := s.db.Write(ctx, func(tx *db.Tx) error {
		// This also locks the agent's row, so that its reports take turns.
		if err := tx.Model(&node.Agent{ID: agentID}).Update("last_seen_at", tx.Now).Error; err != nil {
			return err
		}
		return cmp.Or(count(tx, agentID, report), noteProblems(tx, agentID, report.Problems))
	}); err != nil {
		return forwarder.Orders{}, err
	}
	return s.orders.Get(ctx, agentID)
}

func checkReport(report *forwarder.Report) error {
	amounts := make([]traffic.Bytes, len(report.Traffic))
	for i, one := range report.Traffic {
		amounts[i] = traffic.Bytes{Up: one.Up, Down: one.Down}
	}
	for _, problem := range report.Problems {
		if err := check.OneOf("problems", &problem, forwarder.CannotListen, forwarder.Refused, forwarder.Unreachable); err != nil {
			return err
		}
	}
	return cmp.Or(check.Name("run", &report.Run, 64), check.Between("number", report.Number, 1, math.MaxInt64), traffic.CheckReport(amounts))
}

func count(tx *db.Tx, agentID int64, report forwarder.Report) error {
	if len(report.Traffic) == 0 {
		return nil
	}
	run := forwardRun{AgentID: agentID, Run: report.Run}
	if err := tx.Limit(1).Find(&run).Error; err != nil || report.Number <= run.LastReport {
		return err
	}
	for _, one := range report.Traffic {
		if err := tx.Model(&Rule{}).Where("id = ? AND agent_id = ?", one.RuleID, agentID).Updates(map[string]any{
			"up_bytes": gorm.Expr("up_bytes + ?", one.Up), "down_bytes": gorm.Expr("down_bytes + ?", one.Down),
		}).Error; err != nil {
			return err
		}
	}
	run.LastReport = report.Number
	return tx.Upsert(&run, "last_report")
}

func noteProblems(tx *db.Tx, agentID int64, problems map[int64]forwarder.Problem) error {
	query := tx.Select("id", "problem").Where("agent_id = ?", agentID)
	if len(problems) == 0 {
		query = query.Where("problem <> ''")
	}
	rules, err := db.All[Rule](query)
	for i := 0; i < len(rules) && err == nil; i++ {
		if problem := problems[rules[i].ID]; problem != rules[i].Problem {
			err = tx.Model(&rules[i]).Update("problem", problem).Error
		}
	}
	return err
}

func (s *Store) loadOrders(ctx context.Context, agentID int64, now time.Time) (forwarder.Orders, time.Time, error) {
	orders := forwarder.Orders{Rules: []forwarder.Rule{}}
	rules, err := db.All[Rule](s.rules(ctx).Where("agent_id = ?", agentID).Order("listen_port"))
	if err != nil {
		return orders, time.Time{}, err
	}
	until, err := s.judge(ctx, rules, now)
	for _, rule := range rules {
		if rule.State == Open {
			orders.Rules = append(orders.Rules, forwarder.Rule{ID: rule.ID, Port: rule.ListenPort, Target: rule.Target()})
		}
	}
	return orders, until, err
}
