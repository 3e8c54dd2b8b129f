package price

// Price gives the rates of the models that fit a pattern.
type Price struct {
	ID       int64  `json:"id"`
	Pattern  string `json:"pattern"`
	Priority int64  `json:"priority"`
	Rates
	Version int64 `json:"version"`
}

// TableName names the table for GORM.
func (Price) TableName() string { return "pricing_models" }
