package accounts

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"tapian/metadata"
)

const minPassword = 8

// cost is that of Argon2id. A hash carries its own, so this can be raised.
type cost struct {
	kibibytes, passes uint32
	lanes             uint8
}

var currentCost = cost{kibibytes: 32 << 10, passes: 3, lanes: 1}

// hashing bounds the memory that a crowd of sign-ins can take.
var hashing = make(chan struct{}, 2)

const costFormat = "m=%d,t=%d,p=%d"

// hash returns the usual PHC string. Full-width letters, which an input method
// may give unnoticed, count as the plain ones.
func (c cost) hash(password string, salt []byte) string {
	hashing <- struct{}{}
	defer func() { <-hashing }()
	key := argon2.IDKey([]byte(norm.NFKC.String(password)), salt, c.passes, c.kibibytes, c.lanes, 32)
	return fmt.Sprintf("$argon2id$v=%d$"+costFormat+"$%s$%s", argon2.Version, c.kibibytes, c.passes, c.lanes,
		base64.RawStdEncoding.EncodeToString(salt), base64.RawStdEncoding.EncodeToString(key))
}

func hashNewPassword(password string) (string, error) {
	if utf8.RuneCountInString(password) < minPassword {
		return "", metadata.Errorf(metadata.Invalid, "password", "A password has at least %d characters.", minPassword)
	}
	return currentCost.hash(password, []byte(rand.Text())), nil
}

// passwordMatches takes as long for no hash as for a wrong password, so that
// the time does not tell which users exist.
func passwordMatches(password, hash string) bool {
	c, salt := currentCost, []byte("no such user")
	if parts := strings.Split(hash, "$"); len(parts) == 6 {
		_, _ = fmt.Sscanf(parts[3], costFormat, &c.kibibytes, &c.passes, &c.lanes)
		salt, _ = base64.RawStdEncoding.DecodeString(parts[4])
	}
	return subtle.ConstantTimeCompare([]byte(c.hash(password, salt)), []byte(hash)) == 1
}
