package xray

import (
	"context"
	"fmt"

	xprotocol "github.com/xtls/xray-core/common/protocol"
	"github.com/xtls/xray-core/proxy"

	"github.com/stile-console/stile/internal/noded/gate"
)

// memberList is whom a proxy lets sign in.
type memberList interface {
	set(members []gate.Member) error
}

func memberListOf(server proxy.Inbound, protocol protocol) memberList {
	if list, keepsItsOwn := server.(memberList); keepsItsOwn {
		return list
	}
	return &managedMembers{manager: server.(proxy.UserManager), account: protocol.account}
}

// managedMembers changes the users of one of xray-core's proxies, one at a time.
type managedMembers struct {
	manager proxy.UserManager
	account func(uuid string) xprotocol.AsAccount
}

func (m *managedMembers) set(members []gate.Member) error {
	ctx := context.Background()
	missing := make(map[string]string, len(members))
	for _, member := range members {
		missing[member.Login] = member.UUID
	}
	for _, known := range m.manager.GetUsers(ctx) {
		if _, wanted := missing[known.Email]; wanted {
			delete(missing, known.Email)
		} else if err := m.manager.RemoveUser(ctx, known.Email); err != nil {
			return err
		}
	}
	for login, uuid := range missing {
		account, err := m.account(uuid).AsAccount()
		if err != nil {
			// The error would quote the credential.
			return fmt.Errorf("the credential of user %s does not suit the protocol", login)
		}
		if err := m.manager.AddUser(ctx, &xprotocol.MemoryUser{Email: login, Account: account}); err != nil {
			return err
		}
	}
	return nil
}
