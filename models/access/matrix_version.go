package access

import (
	"fmt"
	"strings"

	"github.com/stile-console/stile/internal/secret"
)

// mark stands for a cell's sources, exclusions, pick and note. It is empty for a cell that nothing gives or masks.
func (c Cell) mark() string {
	var text []byte
	for _, source := range c.Sources.With(Gives, IsExcluded) {
		text = fmt.Appendf(text, "%d %q %d %s\n", c.Endpoint.ID, c.Note, source.ID, source.Effect)
	}
	if text == nil {
		return ""
	}
	return secret.Hash(string(text))[:12]
}

func (c Cell) markName() string { return fmt.Sprint(c.NodeID, ".", c.Protocol.Rank()) }

// Marks sums up each cell, so that MovedSince can later say which of them changed.
func (m Matrix) Marks() string {
	var marks []string
	for _, cell := range m.Cells() {
		if mark := cell.mark(); mark != "" {
			marks = append(marks, cell.markName()+":"+mark)
		}
	}
	return strings.Join(marks, ",")
}

// Version changes whenever an Apply made from this matrix could do something that its author did not see.
func (m Matrix) Version() string { return secret.Hash(m.Marks())[:24] }

// MovedSince lists the cells that differ from the Marks of an earlier reading.
func (m Matrix) MovedSince(marks string) []Cell {
	earlier := map[string]string{}
	for pair := range strings.SplitSeq(marks, ",") {
		name, mark, _ := strings.Cut(pair, ":")
		earlier[name] = mark
	}
	var moved []Cell
	for _, cell := range m.Cells() {
		if earlier[cell.markName()] != cell.mark() {
			moved = append(moved, cell)
		}
	}
	return moved
}

// Rebase carries ticks made on an earlier reading over to this one.
// A cell that moved, or whose endpoint is gone, takes its present state.
func (m Matrix) Rebase(ticks []Tick, moved []Cell) []Tick {
	hasMoved := map[CellKey]bool{}
	var rebased []Tick
	for _, cell := range moved {
		hasMoved[cell.CellKey] = true
		if cell.Ticked() {
			rebased = append(rebased, cell.Tick())
		}
	}
	for _, tick := range ticks {
		endpoint, exists := m.Catalog.Endpoint(tick.EndpointID)
		if exists && !hasMoved[CellKey{NodeID: endpoint.NodeID, Protocol: endpoint.Protocol}] {
			rebased = append(rebased, tick)
		}
	}
	return rebased
}
