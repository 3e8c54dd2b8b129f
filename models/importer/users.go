package importer

import (
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/internal/table"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
)

var usernameColumn = table.Column{Name: "username", Required: true, Also: []string{"login", "用户名"}}

var userColumns = []table.Column{
	usernameColumn,
	{Name: "email", Also: []string{"emailaddress", "邮箱"}},
	{Name: "role", Also: []string{"角色"}},
	{Name: "plan", Also: []string{"planslug", "套餐"}},
	{Name: "expires_at", Kind: table.Date, Also: []string{"expires", "expiry", "到期时间"}},
	{Name: "balance", Kind: table.Number, Also: []string{"余额"}},
	{Name: "note", Also: []string{"notes", "备注"}},
}

func readUsers(data []byte) (parsed, error) {
	source, err := table.Read(data, userColumns)
	return func(r *run) error {
		count := r.count("Users")
		err := r.eachRow(source, count, func(row table.Row) string { return account.NameKey(row.Cells["username"]) }, func(row table.Row) error {
			if user, err := account.Named(r.tx.DB, row.Cells["username"]); err == nil {
				r.skip(count, rowName(row), "%s exists already, and was left as they are.", user.Username)
				return nil
			} else if !fault.Is(err, fault.CodeNotFound) {
				return err
			}
			count.Added++
			return r.addUser(row)
		})
		if count.Added > 0 {
			r.note(phrase.New("Users"), "They have no password yet. Give each a reset link from their page.")
		}
		return err
	}, err
}

func (r *run) addUser(row table.Row) (err error) {
	balance := dollarsOf(row, "balance", &err)
	if err != nil {
		return err
	}
	user, err := r.Accounts.Insert(r.tx, account.Input{
		Username: new(row.Cells["username"]), Email: cellOf(row, "email"), Role: (*account.Role)(cellOf(row, "role")), Note: cellOf(row, "note"),
	}, "")
	if err != nil {
		return err
	}
	if balance != nil {
		if _, err := ledger.Credit(r.tx, ledger.BalanceChange{UserID: user.ID, Amount: *balance, Kind: ledger.KindImport}); err != nil {
			return fault.Blame("balance", err)
		}
	}
	return r.subscribe(row, user)
}

func (r *run) subscribe(row table.Row, user account.User) error {
	var end *time.Time
	if cell := cellOf(row, "expires_at"); cell != nil {
		moment, err := when.Parse("expires_at", *cell, r.Zone)
		if err != nil {
			return err
		}
		end = &moment
	}
	slug := cellOf(row, "plan")
	if slug == nil {
		if end != nil {
			r.note(rowName(row), "It has an expiry but no plan, so the expiry was left out.")
		}
		return nil
	}
	named, err := plan.BySlug(r.tx.DB, *slug)
	if fault.Is(err, fault.CodeNotFound) {
		return fault.Invalid("plan", "No plan has the slug %q.", check.Clip(*slug, 80))
	} else if err != nil {
		return err
	}
	_, err = r.Plans.SubscribeIn(r.tx, plan.Assignment{Subject: access.OfUser(user.ID), PlanID: named.ID, ExpiresAt: end})
	return err
}
