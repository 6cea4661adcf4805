package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"tapian/internal/app"
	"tapian/metadata"
)

func userCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "user", Short: "Manage accounts"}
	location := locationFlags(cmd, defaultData)
	cmd.AddCommand(userAddCommand(location), userUpdateCommand(location), userPasswordCommand(location))
	cmd.AddCommand(identityCommands(location)...)
	cmd.AddCommand(&cobra.Command{
		Use:   "disable NAME",
		Short: "Stop an account's password, sessions and tokens",
		Args:  cobra.ExactArgs(1),
		RunE:  withApp(location.OpenCatalogue, disableUser),
	})
	cmd.AddCommand(&cobra.Command{
		Use:   "enable NAME",
		Short: "Let a disabled account work again",
		Args:  cobra.ExactArgs(1),
		RunE:  withApp(location.OpenCatalogue, enableUser),
	})
	return cmd
}

func disableUser(cmd *cobra.Command, args []string, a *app.App) error {
	if err := a.Accounts.By(operator.Name).Disable(cmd.Context(), args[0]); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s is disabled: signed out, and with no token that works.\n", args[0])
	return nil
}

func enableUser(cmd *cobra.Command, args []string, a *app.App) error {
	if err := a.Accounts.By(operator.Name).Enable(cmd.Context(), args[0]); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s is enabled. The tokens that were not revoked work again.\n", args[0])
	return nil
}

func userAddCommand(location *app.Location) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add NAME",
		Short: "Make an account; its password is asked for, or read from standard input",
		Args:  cobra.ExactArgs(1),
	}
	rights := addRightsFlags(cmd)
	identity := cmd.Flags().String("identity", "", "`code` of someone who waits after single sign-on; the account then has no password")

	cmd.RunE = withApp(location.OpenCatalogue, func(cmd *cobra.Command, args []string, a *app.App) error {
		user := rights.user(args[0])
		warnOfNoCollection(cmd, user, *location)
		if err := a.Accounts.CheckNew(cmd.Context(), user); err != nil {
			return err
		}
		if *identity != "" {
			return a.Accounts.By(operator.Name).AddWaiting(cmd.Context(), user, *identity)
		}

		password, err := readPassword(cmd)
		if err != nil {
			return err
		}
		return a.Accounts.By(operator.Name).Add(cmd.Context(), user, password)
	})
	return cmd
}

func userUpdateCommand(location *app.Location) *cobra.Command {
	cmd := &cobra.Command{Use: "update NAME", Short: "Set an account's role and collections", Args: cobra.ExactArgs(1)}
	rights := addRightsFlags(cmd)

	cmd.RunE = withApp(location.OpenCatalogue, func(cmd *cobra.Command, args []string, a *app.App) error {
		user := rights.user(args[0])
		warnOfNoCollection(cmd, user, *location)
		return a.Accounts.By(operator.Name).SetRights(cmd.Context(), user)
	})
	return cmd
}

func userPasswordCommand(location *app.Location) *cobra.Command {
	cmd := &cobra.Command{Use: "password NAME", Short: "Set a new password", Args: cobra.ExactArgs(1)}
	revoke := cmd.Flags().Bool("revoke-tokens", false, "also end all of the user's API tokens")

	cmd.RunE = withApp(location.OpenCatalogue, func(cmd *cobra.Command, args []string, a *app.App) error {
		password, err := readPassword(cmd)
		if err != nil {
			return err
		}
		if err := a.Accounts.By(operator.Name).SetPassword(cmd.Context(), args[0], password); err != nil {
			return err
		}

		if *revoke {
			return revokeTokens(cmd, args, a)
		}
		return reportWorkingTokens(cmd, args[0], a, *location)
	})
	return cmd
}

// reportWorkingTokens reminds whoever has set a password that it does not end the user's tokens.
func reportWorkingTokens(cmd *cobra.Command, name string, a *app.App, location app.Location) error {
	user, err := a.Accounts.User(cmd.Context(), name)
	if err != nil {
		return err
	}
	tokens, err := a.Accounts.Tokens(cmd.Context())
	if err != nil {
		return err
	}

	count := len(tokens[user.Name])
	report := fmt.Sprintf("Tokens that still work: %d", count)
	if count > 0 {
		report += ". To end them: tapian token revoke " + user.Name + repeatedFlags(location)
	}
	fmt.Fprintln(cmd.OutOrStdout(), report)
	return nil
}

// rightsFlags are the flags that say what an account may do.
type rightsFlags struct {
	role        string
	collections []string
}

func addRightsFlags(cmd *cobra.Command) *rightsFlags {
	var rights rightsFlags
	cmd.Flags().StringVar(&rights.role, "role", "", "admin, curator, digitizer or reader")
	cmd.Flags().StringSliceVar(&rights.collections, "collection", nil,
		"`key` of a collection in which the role holds; may be repeated")
	_ = cmd.MarkFlagRequired("role")
	return &rights
}

func (f *rightsFlags) user(name string) metadata.Viewer {
	return metadata.Viewer{Name: name, Role: metadata.Role(f.role), Collections: f.collections}
}

func warnOfNoCollection(cmd *cobra.Command, user metadata.Viewer, location app.Location) {
	if user.Role == metadata.Admin || len(user.Collections) > 0 {
		return
	}
	fmt.Fprintf(cmd.ErrOrStderr(),
		"Note: with no --collection, %[1]s sees only what the public sees. "+
			"Give some with: tapian user update %[1]s --role %[2]s --collection KEY%[3]s\n",
		user.Name, user.Role, repeatedFlags(location))
}

// readPassword asks at the terminal, or reads one line if standard input is not a terminal.
func readPassword(cmd *cobra.Command) (string, error) {
	if file, ok := cmd.InOrStdin().(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return askForPasswordTwice(file, cmd.ErrOrStderr())
	}

	line, err := bufio.NewReader(cmd.InOrStdin()).ReadString('\n')
	if err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	// PowerShell puts a byte-order mark in front of what it pipes.
	return strings.TrimPrefix(strings.TrimRight(line, "\r\n"), "\ufeff"), nil
}

func askForPasswordTwice(terminal *os.File, prompts io.Writer) (string, error) {
	password, err := askForPassword(terminal, prompts, "Password: ")
	if err != nil {
		return "", err
	}
	again, err := askForPassword(terminal, prompts, "Again: ")
	if err != nil {
		return "", err
	}
	if password != again {
		return "", errors.New("the two passwords differ")
	}
	return password, nil
}

func askForPassword(terminal *os.File, prompts io.Writer, prompt string) (string, error) {
	fmt.Fprint(prompts, prompt)
	typed, err := term.ReadPassword(int(terminal.Fd()))
	// The terminal has not echoed the Enter key either.
	fmt.Fprintln(prompts)
	return string(typed), err
}

func tokenCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "token", Short: "Manage API tokens"}
	location := locationFlags(cmd, defaultData)
	cmd.AddCommand(&cobra.Command{
		Use:   "create NAME",
		Short: "Print a new token that has the rights of the user NAME",
		Args:  cobra.ExactArgs(1),
		RunE:  withApp(location.OpenCatalogue, createToken),
	})
	cmd.AddCommand(&cobra.Command{
		Use:   "revoke NAME",
		Short: "End all tokens of the user NAME",
		Args:  cobra.ExactArgs(1),
		RunE:  withApp(location.OpenCatalogue, revokeTokens),
	})
	return cmd
}

func createToken(cmd *cobra.Command, args []string, a *app.App) error {
	token, err := a.Accounts.By(operator.Name).NewToken(cmd.Context(), args[0])
	if err != nil {
		return err
	}
	fmt.Fprintln(cmd.OutOrStdout(), token)
	return nil
}

func revokeTokens(cmd *cobra.Command, args []string, a *app.App) error {
	revoked, err := a.Accounts.By(operator.Name).RevokeTokens(cmd.Context(), args[0])
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Tokens revoked: %d\n", revoked)
	return nil
}
