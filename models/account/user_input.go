package account

import (
	"cmp"
	"net/mail"
	"regexp"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/when"
)

// Input is a new user, or a change to one. Nil fields stay as they are.
type Input struct {
	Username *string `json:"username"`
	Password *string `json:"password"`
	Role     *Role   `json:"role"`
	Status   *Status `json:"status"`
	Email    *string `json:"email"`
	Note     *string `json:"note"`
	Language *string `json:"language"`
	TimeZone *string `json:"time_zone"`
	Version  *int64  `json:"version"`
}

// Spaces and commas are left out so that a list of names can be typed in one box.
var usernamePattern = regexp.MustCompile(`^[\p{L}\p{N}_][\p{L}\p{M}\p{N}._@+-]*$`)

// applyTo copies all but the password onto a user, and checks the result.
func (input Input) applyTo(user *User) error {
	check.Assign(&user.Username, input.Username)
	check.Assign(&user.Role, input.Role)
	check.Assign(&user.Status, input.Status)
	check.Assign(&user.Email, input.Email)
	check.Assign(&user.Note, input.Note)
	check.Assign(&user.Language, input.Language)
	check.Assign(&user.TimeZone, input.TimeZone)
	user.UsernameKey = NameKey(user.Username)
	return cmp.Or(
		CheckUsername(&user.Username),
		check.OneOf("role", &user.Role, RoleUser, RoleRoot),
		check.OneOf("status", &user.Status, Active, Disabled),
		CheckEmail(&user.Email),
		check.Paragraphs("note", &user.Note, 500),
		checkLanguage(&user.Language),
		checkTimeZone(&user.TimeZone),
	)
}

// CheckUsername trims a username and checks its form.
func CheckUsername(username *string) error {
	if err := check.Name("username", username, 64); err != nil {
		return err
	}
	if !usernamePattern.MatchString(*username) {
		return fault.Invalid("username", "Use letters, digits and . _ @ + - only, and start with a letter or a digit.")
	}
	return nil
}

// CheckEmail trims an optional address and checks its form.
func CheckEmail(email *string) error {
	if err := check.Line("email", email, 254); err != nil || *email == "" {
		return err
	}
	if parsed, err := mail.ParseAddress(*email); err != nil || parsed.Address != *email {
		return fault.Invalid("email", "This is not an email address.")
	}
	return nil
}

func checkLanguage(language *string) error {
	if *language == "" {
		return nil
	}
	return check.OneOf("language", language, "en", "zh")
}

func checkTimeZone(name *string) error {
	if err := check.Line("time_zone", name, 64); err != nil || *name == "" {
		return err
	}
	zone, err := when.Zone("time_zone", *name)
	if err == nil {
		*name = zone.String()
	}
	return err
}
