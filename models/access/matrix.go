package access

import (
	"cmp"
	"context"
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/node"
)

// CellKey places a cell in the matrix.
type CellKey struct {
	NodeID   int64         `json:"node_id"`
	Protocol node.Protocol `json:"protocol"`
}

// Cell is one protocol of one node, for one user. Only a cell that has an endpoint exists.
type Cell struct {
	CellKey
	Node node.Node
	// Endpoint is the one picked from Endpoints, or else the oldest.
	Endpoint  node.Endpoint
	Endpoints []node.Endpoint
	Note      string
	Sources   Sources
}

// Ticked reports whether the user has the cell, from whatever source.
func (c Cell) Ticked() bool { return c.Sources.Allowed() }

// Paused reports whether root has paused the cell's endpoint or node.
func (c Cell) Paused() bool { return c.Endpoint.Paused || c.Node.Paused }

// Inherited reports a ticked cell that no direct grant of the user's gives.
func (c Cell) Inherited() bool { return c.Ticked() && len(c.direct()) == 0 }

// Excluded reports an unticked cell that only an exclusion keeps from the user.
func (c Cell) Excluded() bool { return !c.Ticked() && len(c.Sources.With(IsExcluded)) > 0 }

// Tick is the tick that keeps the cell as it is.
func (c Cell) Tick() Tick { return Tick{EndpointID: c.Endpoint.ID, Note: c.Note} }

// Name names the cell in logs and messages.
func (c Cell) Name() string { return c.Node.Name + " " + c.Protocol.Label() }

// Title names the cell's entry.
func (c Cell) Title() string { return cmp.Or(c.Note, c.Name()) }

func (c Cell) direct() Sources { return c.Sources.With(Gives).keep(Source.isOwnDirect) }

// Cells gives one row of the matrix, in the order of the protocols.
func (h *Holdings) Cells(catalog *node.Catalog, nodeID int64, now time.Time) []Cell {
	var cells []Cell
	for _, protocol := range node.Protocols {
		if cell, exists := h.Cell(catalog, CellKey{NodeID: nodeID, Protocol: protocol}, now); exists {
			cells = append(cells, cell)
		}
	}
	return cells
}

// Cell gives one cell, or false if it has no endpoint.
func (h *Holdings) Cell(catalog *node.Catalog, key CellKey, now time.Time) (Cell, bool) {
	endpoints := catalog.Cell(key.NodeID, key.Protocol)
	if len(endpoints) == 0 {
		return Cell{}, false
	}
	choice := h.choices[key]
	cell := Cell{CellKey: key, Endpoint: endpoints[0], Endpoints: endpoints, Note: choice.Note}
	cell.Sources = h.Sources(OnNode(key.NodeID, key.Protocol), now)
	cell.Node, _ = catalog.Node(key.NodeID)
	if choice.EndpointID != nil {
		if picked, exists := catalog.Endpoint(*choice.EndpointID); exists {
			cell.Endpoint = picked
		}
	}
	return cell, true
}

// HasEndpoint reports whether an endpoint is the one that a ticked cell gives.
func (h *Holdings) HasEndpoint(catalog *node.Catalog, endpoint node.Endpoint, now time.Time) bool {
	cell, exists := h.Cell(catalog, CellKey{NodeID: endpoint.NodeID, Protocol: endpoint.Protocol}, now)
	return exists && cell.Endpoint.ID == endpoint.ID && cell.Ticked()
}

// Row is a node with its cells.
type Row struct {
	Node  node.Node
	Cells []Cell
}

// Cell finds the row's cell of a protocol.
func (r Row) Cell(protocol node.Protocol) (Cell, bool) {
	index := slices.IndexFunc(r.Cells, func(cell Cell) bool { return cell.Protocol == protocol })
	if index < 0 {
		return Cell{}, false
	}
	return r.Cells[index], true
}

// Matrix is what a user has of every node, at one instant.
type Matrix struct {
	Holdings *Holdings
	Catalog  *node.Catalog
	Now      time.Time
	Rows     []Row
}

// Matrix reads a user's matrix.
func (s *Store) Matrix(ctx context.Context, userID int64) (Matrix, error) {
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return Matrix{}, err
	}
	return readMatrix(s.db.Read(ctx), userID, catalog, s.db.Now())
}

func readMatrix(query *gorm.DB, userID int64, catalog *node.Catalog, now time.Time) (Matrix, error) {
	holdings, err := readHoldingsOf(query, userID, scope{})
	if err != nil {
		return Matrix{}, err
	}
	matrix := Matrix{Holdings: holdings, Catalog: catalog, Now: now, Rows: make([]Row, len(catalog.Nodes))}
	for i, one := range catalog.Nodes {
		matrix.Rows[i] = Row{Node: one, Cells: holdings.Cells(catalog, one.ID, now)}
	}
	return matrix, nil
}

// Cells lists every cell, in the order of the matrix.
func (m Matrix) Cells() []Cell {
	var cells []Cell
	for _, row := range m.Rows {
		cells = append(cells, row.Cells...)
	}
	return cells
}

// Ticked lists the cells that the user has, in the order of the matrix.
func (m Matrix) Ticked() []Cell {
	return slices.DeleteFunc(m.Cells(), func(cell Cell) bool { return !cell.Ticked() })
}

// Ticks gives the ticks that would change nothing.
func (m Matrix) Ticks() []Tick {
	var ticks []Tick
	for _, cell := range m.Ticked() {
		ticks = append(ticks, cell.Tick())
	}
	return ticks
}
