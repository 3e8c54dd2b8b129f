package importer

import (
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/bytesize"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/internal/table"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/traffic"
)

var grantColumns = []table.Column{
	usernameColumn,
	{Name: "node", Required: true, Also: []string{"nodename", "节点"}},
	{Name: "protocol", Required: true, Also: []string{"协议"}},
	{Name: "group_name", Also: []string{"group", "分组"}},
	{Name: "quota", Kind: table.Number, Also: []string{"配额"}},
}

// grantImport remembers the quota that the table has set for each user and node, since several rows share one.
type grantImport struct {
	*run
	count   *Count
	catalog *node.Catalog
	quotas  map[[2]int64]int64
}

func readGrants(data []byte) (parsed, error) {
	source, err := table.Read(data, grantColumns)
	return func(r *run) error {
		catalog, err := node.ReadCatalog(r.tx.DB)
		if err != nil {
			return err
		}
		grants := grantImport{run: r, count: r.count("Grants"), catalog: catalog, quotas: map[[2]int64]int64{}}
		return r.eachRow(source, grants.count, func(row table.Row) string {
			return strings.ToLower(strings.Join([]string{row.Cells["username"], row.Cells["node"], row.Cells["protocol"], row.Cells["group_name"]}, "\n"))
		}, grants.apply)
	}, err
}

func (g grantImport) apply(row table.Row) error {
	user, err := account.Named(g.tx.DB, row.Cells["username"])
	if fault.Is(err, fault.CodeNotFound) {
		return fault.Invalid("username", "There is no user named %q.", check.Clip(row.Cells["username"], 64))
	} else if err != nil {
		return err
	}
	resource, err := g.cell(row)
	if err != nil {
		return err
	}
	if err := g.setQuota(row, user.ID, resource.ResourceID); err != nil {
		return err
	}
	grant := access.Grant{Subject: access.OfUser(user.ID), Resource: resource}
	if label := cellOf(row, "group_name"); label != nil {
		grant.Metadata = metadata.Labelled(*label)
	}
	// Granting again would revive a revoked grant, or drop its expiry.
	held, err := db.Count[access.Entitlement](g.tx.Where(&access.Entitlement{Subject: grant.Subject, Resource: resource, SourceType: access.FromDirect}))
	if err != nil || held > 0 {
		g.skip(g.count, rowName(row), "%s has this grant already, and it was left as it is.", user.Username)
		return err
	}
	g.count.Added++
	_, err = g.Access.GrantIn(g.tx, grant)
	return err
}

func (g grantImport) cell(row table.Row) (access.Resource, error) {
	name := row.Cells["node"]
	protocol, err := node.ParseProtocol("protocol", row.Cells["protocol"])
	if err != nil {
		return access.Resource{}, err
	}
	matches := slices.DeleteFunc(slices.Clone(g.catalog.Nodes), func(one node.Node) bool { return !strings.EqualFold(one.Name, name) })
	switch {
	case len(matches) == 0:
		return access.Resource{}, fault.Invalid("node", "There is no node named %q.", check.Clip(name, 80))
	case len(matches) > 1:
		return access.Resource{}, fault.Invalid("node", "Several nodes are named %q. Rename one.", name)
	case len(g.catalog.Cell(matches[0].ID, protocol)) == 0:
		return access.Resource{}, fault.Invalid("protocol", "%s has no %s endpoint. Add it first.", matches[0].Name, protocol)
	default:
		return access.OnNode(matches[0].ID, protocol), nil
	}
}

func (g grantImport) setQuota(row table.Row, userID, nodeID int64) error {
	cell := cellOf(row, "quota")
	if cell == nil {
		return nil
	}
	bytes, err := bytesize.Parse("quota", *cell)
	if err != nil {
		return err
	}
	if earlier, set := g.quotas[[2]int64{userID, nodeID}]; set && earlier != bytes {
		return fault.Invalid("quota", "An earlier row gives this user another quota on this node. A quota covers all of a node's protocols.")
	} else if set {
		return nil
	}
	g.quotas[[2]int64{userID, nodeID}] = bytes
	return traffic.SetQuota(g.tx, userID, nodeID, traffic.QuotaInput{Limit: check.Given(&bytes)})
}
