package support

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
)

const (
	// MaxAttachmentBytes bounds the files of one message together.
	MaxAttachmentBytes = 10 << 20
	maxFiles           = 5
	partBytes          = 1 << 20
)

// File is an attachment with its content.
type File struct {
	Name string
	Data []byte
}

// Attachment describes a stored file.
type Attachment struct {
	ID, TicketID, MessageID int64
	Name                    string
	Size                    int64
}

type attachmentPart struct {
	ID, AttachmentID int64
	Data             []byte
}

// Download reads an attachment of a ticket that the party can reach.
func (s *Store) Download(ctx context.Context, party Party, ticketID, id int64) (File, error) {
	if _, err := db.ByID[Ticket](party.reach(s.db.Read(ctx)), ticketID); err != nil {
		return File{}, err
	}
	attachment, err := db.ByID[Attachment](s.db.Read(ctx).Where("ticket_id = ?", ticketID), id)
	if err != nil {
		return File{}, err
	}
	parts, err := db.All[attachmentPart](s.db.Read(ctx).Where("attachment_id = ?", id).Order("id"))
	file := File{Name: attachment.Name, Data: make([]byte, 0, attachment.Size)}
	for _, part := range parts {
		file.Data = append(file.Data, part.Data...)
	}
	return file, err
}

func checkFiles(files []File) error {
	if len(files) > maxFiles {
		return fault.Invalid("files", "Attach at most %d files.", maxFiles)
	}
	var total int
	for _, file := range files {
		total += len(file.Data)
	}
	if total > MaxAttachmentBytes {
		return fault.New(fault.CodeTooLarge, "This is too large. The limit is %s.", "10 MiB").At("files")
	}
	return nil
}

func attach(tx *db.Tx, message Message, file File) error {
	attachment := Attachment{TicketID: message.TicketID, MessageID: message.ID, Name: plainName(file.Name), Size: int64(len(file.Data))}
	if err := tx.Create(&attachment).Error; err != nil {
		return err
	}
	for data := range slices.Chunk(file.Data, partBytes) {
		if err := tx.Create(&attachmentPart{AttachmentID: attachment.ID, Data: data}).Error; err != nil {
			return err
		}
	}
	return nil
}

// plainName drops folders, and the invisible characters that can disguise an extension.
func plainName(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Cf) {
			return -1
		}
		return r
	}, name[strings.LastIndexAny(name, `/\`)+1:])
	return cmp.Or(check.Clip(strings.TrimSpace(name), 200), "attachment")
}
