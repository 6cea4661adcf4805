package accounts

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"

	"tapian/metadata"
)

// Disable signs a user out everywhere, and stops their password, identities and tokens until the account is enabled.
func (a *Accounts) Disable(ctx context.Context, name string) error {
	user, err := a.User(ctx, name)
	if err != nil {
		return err
	}
	if user.Name == a.actor {
		return metadata.Errorf(metadata.Conflict, "", "You cannot disable your own account. Ask another admin.")
	}

	return a.change(ctx, user.Name, func(tx *sqlx.Tx) ([]metadata.Change, error) {
		const disable = "UPDATE users SET disabled_at = ? WHERE name = ? AND disabled_at IS NULL"
		changed, err := execAndCount(ctx, tx, disable, timestamp(time.Now()), user.Name)
		if err != nil || changed == 0 {
			return nil, err
		}
		return []metadata.Change{{Action: actionDisable}}, endSessions(ctx, tx, user.Name)
	})
}

// Enable lets a disabled user sign in again. The tokens that were not revoked meanwhile work again too.
func (a *Accounts) Enable(ctx context.Context, name string) error {
	user, err := a.User(ctx, name)
	if err != nil {
		return err
	}

	return a.change(ctx, user.Name, func(tx *sqlx.Tx) ([]metadata.Change, error) {
		const enable = "UPDATE users SET disabled_at = NULL WHERE name = ? AND disabled_at IS NOT NULL"
		changed, err := execAndCount(ctx, tx, enable, user.Name)
		if err != nil || changed == 0 {
			return nil, err
		}
		// A sign-in that was under way when the account was disabled may have left a session.
		return []metadata.Change{{Action: actionEnable}}, endSessions(ctx, tx, user.Name)
	})
}

// Disabled says, by name, which accounts are disabled.
func (a *Accounts) Disabled(ctx context.Context) (map[string]bool, error) {
	return a.namesWhere(ctx, "disabled_at IS NOT NULL")
}
