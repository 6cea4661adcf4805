package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"tapian/internal/app"
	"tapian/internal/demo"
	"tapian/internal/server"
	"tapian/internal/web"
)

type serveSettings struct {
	listen, baseURL string
	workers         uint
	verifyRate      *uint
}

func verifyRateFlag(cmd *cobra.Command) *uint {
	return cmd.Flags().Uint("verify-rate", 20, "`MB` a second at which a worker checks masters that are due; 0 for never")
}

func serveFlags(cmd *cobra.Command) *serveSettings {
	s := serveSettings{verifyRate: verifyRateFlag(cmd)}
	cmd.Flags().StringVar(&s.listen, "listen", "127.0.0.1:8080", "`address` to listen on")
	cmd.Flags().StringVar(&s.baseURL, "base-url", "", "public `URL` of the site; needed behind a proxy")
	cmd.Flags().UintVar(&s.workers, "workers", 1, "masters to process at a time, each on all cores; 0 for none")
	return &s
}

// serve runs the server and the worker. Once both run, it calls started with the site's address.
func (s *serveSettings) serve(ctx context.Context, a *app.App, started func(ctx context.Context, address string) error) error {
	site, err := web.NewSite(a, s.baseURL)
	if err != nil {
		return err
	}
	handler, err := server.New(site)
	if err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", s.listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen or TAPIAN_LISTEN", err)
	}
	address := "http://" + listener.Addr().String()
	slog.Info("listening", "address", address)
	if s.baseURL != "" {
		address = site.Origin + site.Prefix
	}

	group, groupCtx := errgroup.WithContext(ctx)
	group.Go(func() error { return handler.Serve(groupCtx, listener) })
	if a.VerifyRate = *s.verifyRate; s.workers > 0 {
		group.Go(func() error { return a.Work(groupCtx, int(s.workers)) })
	}
	group.Go(func() error { return started(groupCtx, address) })
	if err := group.Wait(); ctx.Err() == nil || !errors.Is(err, context.Canceled) {
		return err
	}
	return nil
}

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "serve", Short: "Serve the site, and process masters", Args: cobra.NoArgs}
	location, settings := locationFlags(cmd, defaultData), serveFlags(cmd)
	cmd.RunE = withApp(location.Open, func(cmd *cobra.Command, _ []string, a *app.App) error {
		return settings.serve(cmd.Context(), a, func(ctx context.Context, _ string) error {
			users, err := a.Accounts.Users(ctx)
			if err == nil && len(users) == 0 {
				slog.Info("there is no account yet; make one with: tapian user add NAME --role admin")
			}
			return err
		})
	})
	return cmd
}

func workerCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "worker", Short: "Process masters, without serving", Args: cobra.NoArgs}
	location := locationFlags(cmd, defaultData)
	workers := cmd.Flags().Uint("workers", 1, "masters to process at a time, each on all cores")
	verifyRate := verifyRateFlag(cmd)
	cmd.RunE = withApp(location.Open, func(cmd *cobra.Command, _ []string, a *app.App) error {
		slog.Info("waiting for masters")
		a.VerifyRate = *verifyRate
		// The servers beside it may share a TAPIAN_WORKERS of 0.
		return a.Work(cmd.Context(), int(max(*workers, 1)))
	})
	return cmd
}

func demoCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "demo", Short: "Serve a synthetic sample collection", Args: cobra.NoArgs}
	location, settings := locationFlags(cmd, "tapian-demo"), serveFlags(cmd)
	cmd.RunE = withApp(location.Open, func(cmd *cobra.Command, _ []string, a *app.App) error {
		settings.workers = max(settings.workers, 1)
		return settings.serve(cmd.Context(), a, func(ctx context.Context, address string) error {
			fmt.Fprintln(cmd.ErrOrStderr(), "Preparing the sample collection…")
			password, err := demo.Prepare(ctx, a)
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "\nTapian is serving a synthetic sample collection. Stop it with Ctrl-C.\n\n  Address:   %s\n  User:      %s\n  Password:  %s\n\n",
					address, demo.Admin, password)
			}
			return err
		})
	})
	return cmd
}
