package main

import (
	"fmt"
	"maps"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"tapian/internal/app"
)

// identityCommands are those of "tapian user" for single sign-on.
func identityCommands(location *app.Location) []*cobra.Command {
	return []*cobra.Command{
		{
			Use:   "identities",
			Short: "List who is waiting after single sign-on, and who is tied to an account",
			Args:  cobra.NoArgs,
			RunE:  withApp(location.OpenCatalogue, listIdentities),
		},
		{
			Use:   "tie NAME CODE",
			Short: "Let the person who waits under CODE sign in to the account NAME",
			Args:  cobra.ExactArgs(2),
			RunE:  withApp(location.OpenCatalogue, tieIdentity),
		},
		{
			Use:   "untie NAME CODE",
			Short: "Take an identity from an account, and end its sessions",
			Args:  cobra.ExactArgs(2),
			RunE:  withApp(location.OpenCatalogue, untieIdentity),
		},
		{
			Use:   "dismiss CODE",
			Short: "Forget the person who waits under CODE",
			Args:  cobra.ExactArgs(1),
			RunE:  withApp(location.OpenCatalogue, dismissIdentity),
		},
	}
}

func listIdentities(cmd *cobra.Command, _ []string, a *app.App) error {
	tied, identities, err := a.Accounts.Identities(cmd.Context())
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(tied)) {
		identities = append(identities, tied[name]...)
	}

	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "CODE\tACCOUNT\tLAST SEEN\tISSUER\tSUBJECT\tCALLED")
	for _, identity := range identities {
		account := identity.User
		if account == "" {
			account = "(waiting)"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n",
			identity.ID, account, identity.Seen, identity.Issuer, identity.Subject, identity.Label())
	}
	return table.Flush()
}

func tieIdentity(cmd *cobra.Command, args []string, a *app.App) error {
	if err := a.Accounts.By(operator.Name).Tie(cmd.Context(), args[0], args[1]); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s can now sign in as %s.\n", args[1], args[0])
	return nil
}

func untieIdentity(cmd *cobra.Command, args []string, a *app.App) error {
	if err := a.Accounts.By(operator.Name).Untie(cmd.Context(), args[0], args[1]); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s is untied and signed out. Any password and tokens of %s still work.\n", args[1], args[0])
	return nil
}

func dismissIdentity(cmd *cobra.Command, args []string, a *app.App) error {
	if err := a.Accounts.By(operator.Name).Dismiss(cmd.Context(), args[0]); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s is dismissed.\n", args[0])
	return nil
}
