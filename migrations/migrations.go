// Package migrations embeds the schema, once for each engine. The two folders hold the same numbered steps.
package migrations

import "embed"

// Files holds sqlite/*.sql and mysql/*.sql.
//
//go:embed sqlite/*.sql mysql/*.sql
var Files embed.FS
