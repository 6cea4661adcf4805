package sso

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
)

// Secret is what one browser keeps during one sign-in. The state, the nonce and the PKCE verifier
// all follow from it, so they are bound to that browser, and any server can work them out.
type Secret string

// NewSecret makes a random secret.
func NewSecret() Secret { return Secret(rand.Text()) }

// State is the value that the provider's answer must carry.
func (s Secret) State() string { return s.derive("state") }

func (s Secret) nonce() string { return s.derive("nonce") }

func (s Secret) verifier() string { return s.derive("verifier") }

// derive gives 43 characters, from which neither the secret nor another purpose's value can be found.
func (s Secret) derive(purpose string) string {
	mac := hmac.New(sha256.New, []byte(s))
	mac.Write([]byte(purpose))
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil))
}
