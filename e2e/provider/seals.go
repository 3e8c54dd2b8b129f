package provider

import (
	"crypto/rand"
	"encoding/base64"
	"sync"
)

// seals holds the signatures that one account has issued. Any other is foreign, and so is an altered one.
type seals struct{ issued sync.Map }

// seal is what a signature stands for.
type seal struct {
	reasoning string
	// place is where it must come back: the id of an item, or the name of a call.
	place string
}

func (s *seals) sign(sealed seal) string {
	// The first bytes bring out "+" and "/", and the length brings padding, which careless encodings change.
	signature := base64.StdEncoding.EncodeToString([]byte("\xfb\xef\xff" + rand.Text()))
	s.issued.Store(signature, sealed)
	return signature
}

func (s *seals) open(signature string) (seal, bool) {
	sealed, isOwn := s.issued.Load(signature)
	if !isOwn {
		return seal{}, false
	}
	return sealed.(seal), true
}
