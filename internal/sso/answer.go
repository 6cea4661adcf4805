package sso

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// ErrDenied means that the person cancelled, or that the provider does not let them use this site.
var ErrDenied = errors.New("the provider denied access")

// Identify checks the query with which the provider sent the browser back, and says who has signed in.
// Its errors hold neither the client's secret nor a token, and so may be logged.
func (p *Provider) Identify(ctx context.Context, secret Secret, redirectURL string, answer url.Values) (Person, error) {
	if err := p.checkAnswer(secret, answer); err != nil {
		return Person{}, err
	}
	described, err := p.discover(ctx)
	if err != nil {
		return Person{}, err
	}

	ctx = oidc.ClientContext(ctx, p.client)
	tokens, err := p.codeFlow(described, redirectURL).Exchange(ctx, answer.Get("code"), oauth2.VerifierOption(secret.verifier()))
	if err != nil {
		return Person{}, p.exchangeError(err)
	}
	idToken, said, err := p.verify(ctx, described, secret, tokens)
	if err != nil {
		return Person{}, fmt.Errorf("checking the ID token: %w", err)
	}

	person := Person{Issuer: p.config.Issuer, Subject: idToken.Subject}
	person.describe(said)
	if person.Name == "" || person.Email == "" {
		person.describe(userInfo(ctx, described, tokens, person.Subject))
	}
	return person, nil
}

func (p *Provider) checkAnswer(secret Secret, answer url.Values) error {
	switch {
	case answer.Get("state") != secret.State():
		return errors.New("the answer is for another sign-in")
	case answer.Has("iss") && answer.Get("iss") != p.config.Issuer:
		return fmt.Errorf("the answer is from the issuer %.200q", answer.Get("iss"))
	case answer.Get("error") == "access_denied":
		return ErrDenied
	case answer.Has("error"):
		return fmt.Errorf("the provider answered %.60q: %.300q", answer.Get("error"), answer.Get("error_description"))
	case answer.Get("code") == "":
		return errors.New("the answer has no code")
	}
	return nil
}

// exchangeError leaves out the body of a refusal, in which a provider may repeat the request with its secret.
func (p *Provider) exchangeError(err error) error {
	var refusal *oauth2.RetrieveError
	if !errors.As(err, &refusal) {
		return fmt.Errorf("exchanging the code: %w", err)
	}
	reason := refusal.ErrorCode
	if p.config.ClientSecret != "" {
		reason = strings.ReplaceAll(reason, p.config.ClientSecret, "…")
	}
	return fmt.Errorf("exchanging the code: status %d, %.60q", refusal.Response.StatusCode, reason)
}

func (p *Provider) verify(
	ctx context.Context, described *oidc.Provider, secret Secret, tokens *oauth2.Token,
) (*oidc.IDToken, claims, error) {
	// The library checks the signature, the issuer, the audience and the expiry.
	signed, _ := tokens.Extra("id_token").(string)
	idToken, err := described.Verifier(&oidc.Config{ClientID: p.config.ClientID}).Verify(ctx, signed)
	if err != nil {
		return nil, nil, err
	}
	var said claims
	if err := idToken.Claims(&said); err != nil {
		return nil, nil, err
	}

	party, namesParty := said["azp"]
	switch {
	case idToken.Nonce != secret.nonce():
		return nil, nil, errors.New("its nonce is that of another sign-in")
	case namesParty && party != p.config.ClientID:
		return nil, nil, errors.New("it was issued to another client")
	case !isSubject(idToken.Subject):
		return nil, nil, errors.New("it has no usable subject")
	}
	return idToken, said, nil
}

// userInfo asks for the claims that many providers leave out of the ID token. A sign-in can do without them.
func userInfo(ctx context.Context, described *oidc.Provider, tokens *oauth2.Token, subject string) claims {
	info, err := described.UserInfo(ctx, oauth2.StaticTokenSource(tokens))
	if err != nil || info.Subject != subject {
		return nil
	}
	var said claims
	if err := info.Claims(&said); err != nil {
		return nil
	}
	return said
}
