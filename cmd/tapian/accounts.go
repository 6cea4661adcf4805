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
	var role string
	var collections []string
	rights := func(cmd *cobra.Command, name string) metadata.Viewer {
		if role != string(metadata.Admin) && len(collections) == 0 {
			fmt.Fprintf(cmd.ErrOrStderr(), "Note: with no --collection, %s sees only what the public sees. Give some with: tapian user update\n", name)
		}
		return metadata.Viewer{Name: name, Role: metadata.Role(role), Collections: collections}
	}

	add := &cobra.Command{Use: "add NAME", Short: "Make an account; its password is asked for, or read from standard input", Args: cobra.ExactArgs(1)}
	add.RunE = withApp(location.OpenCatalogue, func(cmd *cobra.Command, args []string, a *app.App) error {
		user := rights(cmd, args[0])
		if err := a.Accounts.CheckNew(cmd.Context(), user); err != nil {
			return err
		}
		password, err := readPassword(cmd)
		if err != nil {
			return err
		}
		return a.Accounts.Add(cmd.Context(), user, password)
	})
	update := &cobra.Command{Use: "update NAME", Short: "Set an account's role and collections", Args: cobra.ExactArgs(1)}
	update.RunE = withApp(location.OpenCatalogue, func(cmd *cobra.Command, args []string, a *app.App) error {
		return a.Accounts.SetRights(cmd.Context(), rights(cmd, args[0]))
	})
	for _, sub := range []*cobra.Command{add, update} {
		sub.Flags().StringVar(&role, "role", "", "admin, curator, digitizer or reader")
		sub.Flags().StringSliceVar(&collections, "collection", nil, "`key` of a collection in which the role holds; may be repeated")
		_ = sub.MarkFlagRequired("role")
	}

	password := &cobra.Command{Use: "password NAME", Short: "Set a new password", Args: cobra.ExactArgs(1)}
	password.RunE = withApp(location.OpenCatalogue, func(cmd *cobra.Command, args []string, a *app.App) error {
		password, err := readPassword(cmd)
		if err != nil {
			return err
		}
		return a.Accounts.SetPassword(cmd.Context(), args[0], password)
	})
	cmd.AddCommand(add, update, password)
	return cmd
}

func readPassword(cmd *cobra.Command) (string, error) {
	if file, ok := cmd.InOrStdin().(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		var typed [2][]byte
		for i, prompt := range []string{"Password: ", "Again: "} {
			fmt.Fprint(cmd.ErrOrStderr(), prompt)
			var err error
			typed[i], err = term.ReadPassword(int(file.Fd()))
			if fmt.Fprintln(cmd.ErrOrStderr()); err != nil {
				return "", err
			}
		}
		if string(typed[0]) != string(typed[1]) {
			return "", errors.New("the two passwords differ")
		}
		return string(typed[0]), nil
	}
	line, err := bufio.NewReader(cmd.InOrStdin()).ReadString('\n')
	if err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	// PowerShell puts a byte-order mark in front of what it pipes.
	return strings.TrimPrefix(strings.TrimRight(line, "\r\n"), "\ufeff"), nil
}

func tokenCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "token", Short: "Manage API tokens"}
	location := locationFlags(cmd, defaultData)
	cmd.AddCommand(&cobra.Command{
		Use: "create NAME", Short: "Print a new token that has the rights of the user NAME", Args: cobra.ExactArgs(1),
		RunE: withApp(location.OpenCatalogue, func(cmd *cobra.Command, args []string, a *app.App) error {
			token, err := a.Accounts.NewToken(cmd.Context(), args[0])
			if err == nil {
				fmt.Fprintln(cmd.OutOrStdout(), token)
			}
			return err
		}),
	}, &cobra.Command{
		Use: "revoke NAME", Short: "End all tokens of the user NAME", Args: cobra.ExactArgs(1),
		RunE: withApp(location.OpenCatalogue, func(cmd *cobra.Command, args []string, a *app.App) error {
			revoked, err := a.Accounts.RevokeTokens(cmd.Context(), args[0])
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "Tokens revoked: %d\n", revoked)
			}
			return err
		}),
	})
	return cmd
}
