package profile

import (
	"context"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

const templateTopic db.Topic = "profile_templates"

// Templates holds root's own templates.
type Templates struct {
	db      *db.DB
	current *db.Snapshot[map[Format]Template]
}

// NewTemplates makes the store.
func NewTemplates(d *db.DB) *Templates {
	s := &Templates{db: d}
	s.current = db.NewSnapshot(d, s.load, templateTopic)
	return s
}

func (s *Templates) load(ctx context.Context) (map[Format]Template, error) {
	templates := map[Format]Template{}
	for _, format := range TemplateFormats {
		template, err := readTemplate(s.db.Read(ctx), format)
		if err != nil {
			return nil, err
		}
		template.settle()
		templates[format] = template
	}
	return templates, nil
}

func readTemplate(query *gorm.DB, format Format) (Template, error) {
	template := Template{Format: format}
	err := query.Limit(1).Find(&template).Error
	return template, err
}

// Get gives a format's template: root's own, or else the built-in one.
func (s *Templates) Get(ctx context.Context, format Format) (Template, error) {
	templates, err := s.current.Get(ctx)
	if err != nil {
		return Template{}, err
	}
	template, found := templates[format]
	if !found {
		return template, fault.NotFound()
	}
	return template, nil
}

// Save checks and stores a template. No text brings back the built-in one.
func (s *Templates) Save(ctx context.Context, format Format, text string, version *int64) (Template, error) {
	if _, found := frames[format]; !found {
		return Template{}, fault.NotFound()
	}
	body, err := cleanTemplate(format, text)
	if err != nil {
		return Template{}, err
	}
	saved, err := db.Make(ctx, s.db, func(tx *db.Tx) (Template, error) {
		if err := tx.LockName(string(templateTopic)); err != nil {
			return Template{}, err
		}
		before, err := readTemplate(tx.DB, format)
		if err != nil {
			return before, err
		}
		after := Template{Format: format, Body: body, Version: before.Version}
		if err := db.NextVersion(&after.Version, version); err != nil {
			return after, err
		}
		if err := tx.Upsert(&after, "body", "version"); err != nil {
			return after, err
		}
		tx.Touch(templateTopic)
		return after, audit.Record(tx, "profile_template.update", 0, traceOf(before), traceOf(after))
	})
	if err != nil {
		return saved, err
	}
	saved.settle()
	return saved, nil
}

// templateTrace is what the audit log keeps of a template, which is long and may hold a secret of the client's.
type templateTrace struct {
	Custom bool   `json:"custom"`
	Bytes  int    `json:"bytes"`
	SHA256 string `json:"sha256"`
}

// traceOf files a stored template under its format, so that the log's list of changes names the format.
func traceOf(stored Template) map[Format]templateTrace {
	trace := templateTrace{Custom: stored.Body != "", Bytes: len(stored.Body), SHA256: secret.Hash(stored.Body)}
	return map[Format]templateTrace{stored.Format: trace}
}
