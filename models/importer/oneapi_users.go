package importer

import (
	"cmp"
	"regexp"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
)

var (
	userIdentity     = []string{"id", "username"}
	notInUsernames   = regexp.MustCompile(`^[^\p{L}\p{N}_]|[^\p{L}\p{M}\p{N}._@+-]`)
	lastStorableTime = time.Date(9999, time.January, 1, 0, 0, 0, 0, time.UTC).Unix()
)

func (p *panelImport) importUsers() error {
	count := p.count("Users")
	// takenHere holds the names that this source's own users have, as they differ only in case there.
	takenHere := map[string]bool{}
	for _, row := range p.tables["users"] {
		if _, imported := p.earlier[fingerprintOf("users", row, userIdentity)]; imported {
			takenHere[account.NameKey(row["username"])] = true
		}
	}
	err := p.once("users", count, userIdentity, func(row sourceRow) (int64, error) { return p.addUser(count, row, takenHere) })
	if err != nil {
		return err
	}
	present, err := db.All[account.User](p.tx.Select("id"))
	exists := map[int64]bool{}
	for _, user := range present {
		exists[user.ID] = true
	}
	for _, row := range p.tables["users"] {
		if id := p.earlier[fingerprintOf("users", row, userIdentity)]; exists[id] && !isDeletedUser(row) {
			p.userIDs[row["id"]] = id
		}
	}
	return err
}

func isDeletedUser(row sourceRow) bool {
	return row.isSoftDeleted() || row.number("status") == sourceDeletedUser
}

func (p *panelImport) addUser(count *Count, row sourceRow, takenHere map[string]bool) (int64, error) {
	item := phrase.New("User %s", check.Clip(row["username"], 64))
	if isDeletedUser(row) {
		p.skip(count, item, "It is deleted in the source.")
		return 0, nil
	}
	name := cmp.Or(check.Clip(notInUsernames.ReplaceAllString(row["username"], "_"), 48), "user")
	if takenHere[account.NameKey(name)] {
		name += "-" + row["id"]
	}
	// Merging would hand an account here to whoever has that name there.
	if _, err := account.Named(p.tx.DB, name); err == nil {
		p.skip(count, item, "A user here has that name. Rename them and import again to bring this one over.")
		return 0, nil
	} else if !fault.Is(err, fault.CodeNotFound) {
		return 0, err
	}
	takenHere[account.NameKey(name)] = true
	input, hash := p.userInput(item, row, name)
	user, err := p.Accounts.Insert(p.tx, input, hash)
	if err != nil {
		return 0, p.skipRefused(count, item, err)
	}
	_, err = ledger.Credit(p.tx, ledger.BalanceChange{UserID: user.ID, Amount: p.dollars(row.number("quota")), Kind: ledger.KindImport, Note: string(OneAPI)})
	return user.ID, err
}

func (p *panelImport) userInput(item phrase.Message, row sourceRow, name string) (input account.Input, passwordHash string) {
	input, passwordHash = account.Input{Username: &name, Email: new(row["email"])}, row["password"]
	if name != row["username"] {
		p.note(item, "They sign in as %s here, because their name is taken or has characters that are not allowed.", name)
	}
	if account.CheckEmail(input.Email) != nil {
		input.Email = nil
		p.note(item, "Their email address is not one, and was left out.")
	}
	if role := row.number("role"); role >= sourceRoot {
		input.Role = new(account.RoleRoot)
	} else if role >= sourceAdmin {
		p.note(item, "They were an admin, and are an ordinary user here.")
	}
	if row.number("status") != sourceEnabled {
		input.Status = new(account.Disabled)
	}
	if group := cmp.Or(row["group"], defaultGroup); group != defaultGroup {
		p.note(item, "They were in the group %s. Here every user has the same channels and prices.", check.Clip(group, 64))
	}
	if p.wellKnown[row["id"]] || passwordHash == "" || len(passwordHash) > 255 {
		passwordHash = ""
		p.note(item, "They have no password, or the well-known default. Give them a reset link, or run stile user reset.")
	}
	return input, passwordHash
}

func (p *panelImport) importKeys() error {
	count := p.count("API keys")
	return p.once("tokens", count, []string{"key"}, func(row sourceRow) (int64, error) {
		item := phrase.New("Key %s (%s)", row["id"], check.Clip(row["name"], 80))
		userID, hasUser := p.userIDs[row["user_id"]]
		if row.isSoftDeleted() {
			p.skip(count, item, "It is deleted in the source.")
			return 0, nil
		} else if !hasUser {
			p.skip(count, item, "Its user did not come along.")
			return 0, nil
		}
		key, err := apikey.Insert(p.tx, userID, row["key"], p.keyInput(row))
		if err != nil {
			return 0, p.skipRefused(count, item, err)
		}
		return key.ID, nil
	})
}

func (p *panelImport) keyInput(row sourceRow) apikey.Input {
	input := apikey.Input{Name: new(cmp.Or(check.Clip(row["name"], 80), "imported")), Addresses: &[]string{row["subnet"], row["allow_ips"]}}
	if expiry := row.number("expired_time"); expiry != -1 && row["expired_time"] != "" {
		input.ExpiresAt = check.Given(new(time.Unix(min(max(expiry, 0), lastStorableTime), 0)))
	}
	if !row.isTrue("unlimited_quota") {
		input.SpendCap = check.Given(new(p.dollars(max(row.number("remain_quota"), 0))))
	}
	list := cmp.Or(row["models"], row["model_limits"])
	limited := list != ""
	if _, switchable := row["model_limits_enabled"]; switchable {
		limited = row.isTrue("model_limits_enabled")
	}
	if limited {
		input.Models = new(literalNames(list))
	}
	// An empty list allows every model here, and none there.
	if row.number("status") != sourceEnabled || (limited && len(*input.Models) == 0) {
		input.Status = new(apikey.Disabled)
	}
	return input
}
