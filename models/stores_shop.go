package models

// ShopStores are the stores behind billing and support.
type ShopStores struct{}

func (s *Stores) wireShop() {}
