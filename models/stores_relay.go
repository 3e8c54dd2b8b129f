package models

// RelayStores are the stores behind the metered relay.
type RelayStores struct{}

func (s *Stores) wireRelay() {}
