package compat

// MarkedTurns are the user's last turn, which fills the cache, and the one before, at which the last call filled it.
// Claude looks back only twenty blocks from a mark, which a round of parallel calls can pass.
const MarkedTurns = 2

// CacheMark asks Claude to cache all up to it, which the other vendors do by themselves.
type CacheMark struct {
	Type string `json:"type"`
}

// Ephemeral is the mark for five minutes.
var Ephemeral = &CacheMark{Type: "ephemeral"}
