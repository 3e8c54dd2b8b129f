package ledger

import "github.com/stile-console/stile/internal/dialect"

// Translation says that a call went upstream in another API than the caller's.
type Translation struct {
	// From and To are chat, responses, messages or gemini.
	From string `json:"from"`
	To   string `json:"to"`
	// LeftOut names the fields of the request that were left out or lowered.
	LeftOut []string `json:"left_out"`
}

// bounded gives a copy that is fit to be stored, with each name once. It gives nil for nil.
func (t *Translation) bounded() *Translation {
	if t == nil {
		return nil
	}
	names := dialect.LeftOut{}
	for _, name := range t.LeftOut {
		names.Add(name)
	}
	return &Translation{From: t.From, To: t.To, LeftOut: names}
}
