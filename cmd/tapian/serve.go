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
	"tapian/internal/pages/account"
	"tapian/internal/server"
	"tapian/internal/sso"
	"tapian/internal/web"
	"tapian/metadata"
)

type serveSettings struct {
	listen, baseURL string
	proxies         []string
	rate            uint16
	workers         uint
	verifyRate      *uint
	oidc            sso.Config
}

func verifyRateFlag(cmd *cobra.Command) *uint {
	return cmd.Flags().Uint("verify-rate", 20, "`MB` a second at which a worker checks masters that are due; 0 for never")
}

func serveFlags(cmd *cobra.Command) *serveSettings {
	s, flags := serveSettings{verifyRate: verifyRateFlag(cmd)}, cmd.Flags()
	flags.StringVar(&s.listen, "listen", "127.0.0.1:8080", "`address` to listen on")
	flags.StringVar(&s.baseURL, "base-url", "", "public `URL` of the site; needed behind a proxy")
	flags.StringSliceVar(&s.proxies, "trusted-proxies", nil, "`addresses` or networks whose X-Forwarded-For names the client")
	flags.Uint16Var(&s.rate, "rate-limit", web.DefaultRate, "`requests` a second that the public may make from one address, images apart; 0 for any number")
	flags.UintVar(&s.workers, "workers", 1, "masters to process at a time, each on all cores, besides a few small ones; 0 for none")
	flags.StringVar(&s.oidc.Issuer, "oidc-issuer", "", "`URL` of an OpenID Connect provider, for single sign-on")
	flags.StringVar(&s.oidc.ClientID, "oidc-client-id", "", "`id` under which the provider knows this site")
	flags.StringVar(&s.oidc.ClientSecret, "oidc-client-secret", "", "the client's `secret`; better given as TAPIAN_OIDC_CLIENT_SECRET")
	return &s
}

func listen(ctx context.Context, address, flag string) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w; choose another address with --%s or %s", err, flag, variable(flag))
	}
	slog.Info("listening", "address", "http://"+listener.Addr().String(), "version", version())
	return listener, nil
}

// serve runs the server and the worker. Once both run, it calls started with the site's address.
func (s *serveSettings) serve(
	ctx context.Context, a *app.App, location app.Location, started func(ctx context.Context, address string) error,
) error {
	site, err := web.NewSite(a, s.baseURL)
	if err != nil {
		return err
	}
	if err := site.TrustProxies(s.proxies); err != nil {
		return err
	}
	site.SSO, err = sso.New(s.oidc)
	if err != nil {
		return err
	}
	site.LimitRate(s.rate)
	site.LocationFlags = installationFlags(location)
	handler, err := server.New(site)
	if err != nil {
		return err
	}
	listener, err := listen(ctx, s.listen, "listen")
	if err != nil {
		return err
	}
	address := localAddress(listener.Addr())
	if s.baseURL != "" {
		address = site.Origin + site.Prefix
	}

	a.VerifyRate = *s.verifyRate
	group, groupCtx := errgroup.WithContext(ctx)
	group.Go(func() error { return server.Serve(groupCtx, listener, handler) })
	group.Go(func() error { return a.Work(groupCtx, int(s.workers)) })
	group.Go(func() error { return started(groupCtx, address) })
	if site.SSO != nil {
		go checkProvider(groupCtx, site.SSO, address)
	}
	// The first search builds the index, which no reader should have to wait for.
	go func() { _, _ = a.Catalogue.Search(groupCtx, metadata.Viewer{}, metadata.Query{Limit: 1}) }()
	if err := group.Wait(); ctx.Err() == nil || !errors.Is(err, context.Canceled) {
		return err
	}
	return nil
}

// checkProvider tells the log early of a wrong issuer. The site runs whether or not the provider answers.
func checkProvider(ctx context.Context, provider *sso.Provider, address string) {
	slog.Info("single sign-on is on", "redirect_address", address+account.CallbackPath)
	if err := provider.Check(ctx); err != nil && ctx.Err() == nil {
		slog.Warn("the OpenID provider does not answer; it is asked again at each sign-in", "error", err)
	}
}

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "serve", Short: "Serve the site, and process masters", Args: cobra.NoArgs}
	location, settings := locationFlags(cmd, defaultData), serveFlags(cmd)
	cmd.RunE = withApp(location.Open, func(cmd *cobra.Command, _ []string, a *app.App) error {
		return settings.serve(cmd.Context(), a, *location, func(ctx context.Context, address string) error {
			logSetupAddress(ctx, a, *location, address)
			return nil
		})
	})
	return cmd
}

func workerCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "worker", Short: "Process masters, without serving", Args: cobra.NoArgs}
	location := locationFlags(cmd, defaultData)
	workers := cmd.Flags().Uint("workers", 1, "masters to process at a time, each on all cores, besides a few small ones")
	monitor := cmd.Flags().String("monitor", "", "`address` on which to answer /healthz, /readyz and /metrics")
	verifyRate := verifyRateFlag(cmd)
	cmd.RunE = withApp(location.Open, func(cmd *cobra.Command, _ []string, a *app.App) error {
		group, ctx := errgroup.WithContext(cmd.Context())
		if *monitor != "" {
			listener, err := listen(ctx, *monitor, "monitor")
			if err != nil {
				return err
			}
			group.Go(func() error { return server.Serve(ctx, listener, server.NewMonitor(a)) })
		}
		slog.Info("waiting for masters", "version", version())
		a.VerifyRate = *verifyRate
		// The servers beside it may share a TAPIAN_WORKERS of 0.
		group.Go(func() error { return a.Work(ctx, int(max(*workers, 1))) })
		return group.Wait()
	})
	return cmd
}

func demoCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "demo", Short: "Serve a synthetic sample collection", Args: cobra.NoArgs}
	location, settings := locationFlags(cmd, "tapian-demo"), serveFlags(cmd)
	cmd.RunE = withApp(location.Open, func(cmd *cobra.Command, _ []string, a *app.App) error {
		settings.workers = max(settings.workers, 1)
		return settings.serve(cmd.Context(), a, *location, func(ctx context.Context, address string) error {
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
