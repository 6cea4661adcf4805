// Package sso asks an OpenID Connect provider who someone is, by the code flow with PKCE.
// It stores nothing, and knows nothing of accounts.
package sso

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// waitLimit is how long the provider may take over one request.
const waitLimit = 10 * time.Second

// Config is what the provider's administrator gives out. A public client has no secret.
type Config struct{ Issuer, ClientID, ClientSecret string }

// Provider is an OpenID provider. Its description and keys are fetched for each sign-in,
// so it may be down when Tapian starts, and may change them at any time.
type Provider struct {
	config Config
	client *http.Client
}

// New checks the settings, without asking the provider. It returns nil if none is set.
func New(config Config) (*Provider, error) {
	if config == (Config{}) {
		return nil, nil
	}
	if config.Issuer == "" || config.ClientID == "" {
		return nil, errors.New("single sign-on needs both --oidc-issuer and --oidc-client-id")
	}
	if !isIssuer(config.Issuer) {
		return nil, errors.New("--oidc-issuer must look like https://login.example.org, without /.well-known/…; " +
			"only a provider on this machine may use http")
	}
	return &Provider{config: config, client: &http.Client{Timeout: waitLimit}}, nil
}

func isIssuer(issuer string) bool {
	u, err := url.Parse(issuer)
	if err != nil || u.Host == "" || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		return false
	}
	if strings.Contains(u.Path, "/.well-known/") {
		return false
	}
	return u.Scheme == "https" || u.Scheme == "http" && isLoopback(u.Hostname())
}

func isLoopback(host string) bool {
	if address, err := netip.ParseAddr(host); err == nil {
		return address.IsLoopback()
	}
	return host == "localhost" || strings.HasSuffix(host, ".localhost")
}

// Check reports whether the provider answers under its issuer.
func (p *Provider) Check(ctx context.Context) error {
	_, err := p.discover(ctx)
	return err
}

func (p *Provider) discover(ctx context.Context) (*oidc.Provider, error) {
	described, err := oidc.NewProvider(oidc.ClientContext(ctx, p.client), p.config.Issuer)
	if err != nil {
		return nil, fmt.Errorf("reading the provider's description: %.300s", err.Error())
	}
	return described, nil
}

func (p *Provider) codeFlow(described *oidc.Provider, redirectURL string) *oauth2.Config {
	endpoint := described.Endpoint()
	if p.config.ClientSecret == "" {
		endpoint.AuthStyle = oauth2.AuthStyleInParams
	}
	return &oauth2.Config{
		ClientID:     p.config.ClientID,
		ClientSecret: p.config.ClientSecret,
		Endpoint:     endpoint,
		RedirectURL:  redirectURL,
		Scopes:       []string{oidc.ScopeOpenID, "profile", "email"},
	}
}

// Address is where to send the browser. With askAgain, the provider asks who it is even if it remembers someone.
func (p *Provider) Address(ctx context.Context, secret Secret, redirectURL string, askAgain bool) (string, error) {
	described, err := p.discover(ctx)
	if err != nil {
		return "", err
	}
	options := []oauth2.AuthCodeOption{oidc.Nonce(secret.nonce()), oauth2.S256ChallengeOption(secret.verifier())}
	if askAgain {
		options = append(options, oauth2.SetAuthURLParam("prompt", "login"))
	}
	return p.codeFlow(described, redirectURL).AuthCodeURL(secret.State(), options...), nil
}
