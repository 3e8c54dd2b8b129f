package access

import (
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

// Tick asks for one endpoint, and names its entry.
type Tick struct {
	EndpointID int64  `json:"endpoint_id"`
	Note       string `json:"note"`
}

// Selection is what a set of ticks would leave the user with. The preview shows it, and Apply makes it so.
type Selection struct {
	// Cells are the ticked cells, with the chosen endpoints and notes, in the order of the matrix.
	Cells []Cell
	// A cell that moves to another endpoint is both added and removed.
	Added, Removed []Cell

	chosen map[CellKey]Cell
	added  map[CellKey]bool
}

// Select checks ticks against the matrix. A repeat is dropped.
func (m Matrix) Select(ticks []Tick) (Selection, error) {
	selection := Selection{chosen: map[CellKey]Cell{}, added: map[CellKey]bool{}}
	for _, tick := range ticks {
		endpoint, exists := m.Catalog.Endpoint(tick.EndpointID)
		if !exists {
			return selection, fault.Invalid("endpoint_id", "There is no endpoint %d.", tick.EndpointID)
		}
		if err := check.Line("note", &tick.Note, maxNameLength); err != nil {
			return selection, err
		}
		key := CellKey{NodeID: endpoint.NodeID, Protocol: endpoint.Protocol}
		if earlier, repeated := selection.chosen[key]; !repeated {
			cell, _ := m.Holdings.Cell(m.Catalog, key, m.Now)
			cell.Endpoint, cell.Note = endpoint, tick.Note
			selection.chosen[key] = cell
		} else if earlier.Endpoint.ID != endpoint.ID {
			return selection, fault.Invalid("endpoint_id",
				"Endpoints %d and %d are both %s. Choose one.", earlier.Endpoint.ID, endpoint.ID, earlier.Name())
		}
	}
	for _, cell := range m.Cells() {
		selection.compare(cell)
	}
	return selection, nil
}

// Chosen gives a cell as the selection would leave it, and whether it is ticked.
func (s Selection) Chosen(cell Cell) (Cell, bool) {
	if chosen, ticked := s.chosen[cell.CellKey]; ticked {
		return chosen, true
	}
	return cell, false
}

// Adds reports whether a cell is among those added.
func (s Selection) Adds(cell Cell) bool { return s.added[cell.CellKey] }

func (s *Selection) compare(now Cell) {
	wanted, ticked := s.chosen[now.CellKey]
	if ticked {
		s.Cells = append(s.Cells, wanted)
	}
	if ticked && now.Ticked() && wanted.Endpoint.ID == now.Endpoint.ID {
		return
	}
	if ticked {
		s.Added = append(s.Added, wanted)
		s.added[now.CellKey] = true
	}
	if now.Ticked() {
		s.Removed = append(s.Removed, now)
	}
}
