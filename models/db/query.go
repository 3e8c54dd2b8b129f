package db

import (
	"errors"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/stile-console/stile/internal/fault"
)

const (
	// BatchSize keeps a statement under both engines' limit on parameters.
	BatchSize = 500
	// DefaultPageSize is the length of a page that names none.
	DefaultPageSize = 50
	// MaxPageSize is the longest page.
	MaxPageSize = 200
)

// Paging asks for one page of a list, newest first.
type Paging struct {
	Limit    int
	BeforeID int64
}

// Size is the limit with its default and its cap applied.
func (p Paging) Size() int {
	if p.Limit <= 0 {
		return DefaultPageSize
	}
	return min(p.Limit, MaxPageSize)
}

// Page is one page of a list.
type Page[T any] struct {
	Items []T `json:"items"`
	// NextBeforeID is nil on the last page.
	NextBeforeID *int64 `json:"next_before_id"`
}

// List reads one page of a query by its table's id, so that a late page costs no more than the first.
func List[T any](query *gorm.DB, paging Paging, idOf func(T) int64) (Page[T], error) {
	id := clause.Column{Table: clause.CurrentTable, Name: "id"}
	if paging.BeforeID > 0 {
		query = query.Where(clause.Lt{Column: id, Value: paging.BeforeID})
	}
	size := paging.Size()
	page := Page[T]{Items: []T{}}
	err := query.Order(clause.OrderByColumn{Column: id, Desc: true}).Limit(size + 1).Find(&page.Items).Error
	if len(page.Items) > size {
		page.Items = page.Items[:size]
		page.NextBeforeID = new(idOf(page.Items[size-1]))
	}
	return page, err
}

// One reads the row that a query finds, or fails with fault.NotFound.
func One[T any](query *gorm.DB) (T, error) {
	var row T
	err := query.Take(&row).Error
	if errors.Is(err, gorm.ErrRecordNotFound) {
		return row, fault.NotFound()
	}
	return row, err
}

// ByID reads the row with an id, or fails with fault.NotFound.
func ByID[T any](query *gorm.DB, id int64) (T, error) {
	return One[T](query.Where(clause.Eq{Column: clause.Column{Table: clause.CurrentTable, Name: "id"}, Value: id}))
}

// All reads every row that a query finds. The result is never nil.
func All[T any](query *gorm.DB) ([]T, error) {
	rows := []T{}
	err := query.Find(&rows).Error
	return rows, err
}

// First reads the first row that a query finds, or gives nil.
func First[T any](query *gorm.DB) (*T, error) {
	rows, err := All[T](query.Limit(1))
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	return &rows[0], nil
}

// Exists reports whether a query finds a row of T. Unlike Count, it stops at the first.
func Exists[T any](query *gorm.DB) (bool, error) {
	row, err := First[T](query)
	return row != nil, err
}

// Count counts the rows of T that a query finds.
func Count[T any](query *gorm.DB) (int64, error) {
	var count int64
	err := query.Model(new(T)).Count(&count).Error
	return count, err
}

// Filter keeps the rows where a column has a value. The zero value keeps all.
func Filter[V comparable](query *gorm.DB, column string, value V) *gorm.DB {
	var zero V
	if value == zero {
		return query
	}
	return query.Where(column+" = ?", value)
}

// Among keeps the rows where a column has one of the ids. A nil list keeps all, and an empty one none.
func Among(query *gorm.DB, column string, ids []int64) *gorm.DB {
	if ids == nil {
		return query
	}
	return query.Where(column+" IN ?", ids)
}

// NextVersion is CheckVersion, and then moves the stored version on. The row must be locked.
func NextVersion(stored, seen *int64) error {
	if err := CheckVersion(*stored, seen); err != nil {
		return err
	}
	*stored++
	return nil
}

// CheckVersion checks the version that an editor saw, if they sent one.
func CheckVersion(stored int64, seen *int64) error {
	if seen != nil && *seen != stored {
		return fault.Stale()
	}
	return nil
}

// Affected passes on the error of a guarded UPDATE or DELETE, or fails with fault.NotFound if it matched no row.
func Affected(result *gorm.DB) error {
	if result.Error == nil && result.RowsAffected == 0 {
		return fault.NotFound()
	}
	return result.Error
}
