package accounts

import (
	"context"

	"github.com/jmoiron/sqlx"

	"tapian/metadata"
)

// The actions under which changes to an account are in the history.
const (
	actionCreate   = "create"
	actionRights   = "update"
	actionDelete   = "delete"
	actionPassword = "password"
	actionDisable  = "disable"
	actionEnable   = "enable"
	actionToken    = "token"
	actionRevoke   = "revoke"
	actionTie      = "tie"
	actionUntie    = "untie"
	actionDismiss  = "dismiss"
)

// The fields of an account's states in the history. None of them holds a secret.
const (
	RoleField        = "role"
	CollectionsField = "collections"
	// TokenField holds a TokenEntry's ID.
	TokenField = "token"
	// IdentityField holds an Identity's Label.
	IdentityField = "identity"
	IssuerField   = "issuer"
	SubjectField  = "subject"
)

// By returns the same accounts, whose changes the history gives to the named person. Otherwise they are the system's.
func (a *Accounts) By(name string) *Accounts {
	acting := *a
	acting.actor = name
	return &acting
}

// change makes a change to the named account, together with its entries in the history.
func (a *Accounts) change(ctx context.Context, name string, change func(*sqlx.Tx) ([]metadata.Change, error)) error {
	return a.catalogue.ChangeAccount(ctx, a.actor, name, change)
}

// rightsOf reads what an account may do, as the history keeps it.
func rightsOf(ctx context.Context, tx *sqlx.Tx, name string) (metadata.Record, error) {
	users, err := usersWhere(ctx, tx, "u.name = ?", name)
	if err != nil {
		return nil, err
	}
	if len(users) == 0 {
		return nil, noSuchUser(name)
	}
	collections := append([]string{}, users[0].Collections...)
	return metadata.Record{RoleField: string(users[0].Role), CollectionsField: collections}, nil
}
