package ui

import "strings"

// ShellWord makes any text one word of a shell command.
func ShellWord(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
