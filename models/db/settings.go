package db

import (
	"time"

	"gorm.io/gorm"
)

type appSetting struct {
	Name      string `gorm:"primaryKey"`
	Value     string
	UpdatedAt time.Time
}

// ReadSettings reads app_settings. It leaves out the time, which a row written by hand may hold in any form.
func ReadSettings(query *gorm.DB) (map[string]string, error) {
	rows, err := All[appSetting](query.Select("name", "value"))
	settings := make(map[string]string, len(rows))
	for _, row := range rows {
		settings[row.Name] = row.Value
	}
	return settings, err
}

// WriteSettings stores the rows of app_settings that differ between two readings, and deletes those that went.
func (tx *Tx) WriteSettings(before, after map[string]string) error {
	for name := range before {
		if _, kept := after[name]; !kept {
			if err := tx.Where("name = ?", name).Delete(&appSetting{}).Error; err != nil {
				return err
			}
		}
	}
	for name, value := range after {
		if old, had := before[name]; !had || old != value {
			if err := tx.Upsert(&appSetting{Name: name, Value: value, UpdatedAt: tx.Now}, "value", "updated_at"); err != nil {
				return err
			}
		}
	}
	return nil
}
