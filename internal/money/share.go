package money

import "math/big"

// Share gives the amount times part over whole, rounded down. A part beyond the whole counts as the whole.
func (m Micros) Share(part, whole int64) Micros {
	if part <= 0 {
		return 0
	}
	if part >= whole {
		return m
	}
	share := new(big.Int).Mul(big.NewInt(int64(m)), big.NewInt(part))
	return Micros(share.Quo(share, big.NewInt(whole)).Int64())
}

// InDollars gives what an amount of another currency is worth, at a rate of that currency for one dollar.
func (m Micros) InDollars(rate Micros) Micros {
	dollars := new(big.Int).Mul(big.NewInt(int64(m)), big.NewInt(int64(Dollar)))
	dollars.Quo(dollars, big.NewInt(int64(rate)))
	if dollars.Cmp(big.NewInt(int64(Max))) > 0 {
		return Max
	}
	return Micros(dollars.Int64())
}
