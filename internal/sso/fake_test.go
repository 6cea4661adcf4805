package sso_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"golang.org/x/oauth2"

	"tapian/internal/sso"
	"tapian/internal/testsite"
)

const (
	clientID     = "tapian"
	clientSecret = "a secret+of/the=client"
)

type claims = map[string]any

// fakeProvider gives whatever ID token a test asks for. It lets a code be used again, so that only Tapian can refuse a replay.
type fakeProvider struct {
	*httptest.Server
	t   *testing.T
	key *ecdsa.PrivateKey

	mutex  sync.Mutex
	grants map[string]grant
	isDown bool
}

type grant struct{ challenge, idToken string }

func newKey(t *testing.T) *ecdsa.PrivateKey {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	testsite.Must(t, err)
	return key
}

func newFakeProvider(t *testing.T, sites ...*testsite.Site) *fakeProvider {
	p := &fakeProvider{t: t, key: newKey(t), grants: map[string]grant{}}
	p.Server = httptest.NewServer(p)
	t.Cleanup(p.Close)
	for _, site := range sites {
		useProvider(t, site, p.URL, clientSecret)
	}
	return p
}

func useProvider(t *testing.T, site *testsite.Site, issuer, secret string) {
	provider, err := sso.New(sso.Config{Issuer: issuer, ClientID: clientID, ClientSecret: secret})
	testsite.Must(t, err)
	site.Web.SSO = provider
}

func (p *fakeProvider) setDown(isDown bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.isDown = isDown
}

func (p *fakeProvider) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	status, body := p.respond(r)
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body)
}

func (p *fakeProvider) respond(r *http.Request) (status int, body any) {
	if p.isDown {
		return http.StatusBadGateway, nil
	}
	switch r.URL.Path {
	case "/.well-known/openid-configuration":
		return http.StatusOK, claims{
			"issuer":                 p.URL,
			"authorization_endpoint": p.URL + "/authorize",
			"token_endpoint":         p.URL + "/token",
			"userinfo_endpoint":      p.URL + "/userinfo",
			"jwks_uri":               p.URL + "/keys",

			"id_token_signing_alg_values_supported": []string{"ES256", "HS256", "none"},
		}
	case "/keys":
		return http.StatusOK, jose.JSONWebKeySet{Keys: []jose.JSONWebKey{{Key: &p.key.PublicKey}}}
	case "/userinfo":
		return http.StatusOK, claims{"sub": "another subject", "name": "Somebody Else"}
	}

	if secret := r.PostFormValue("client_secret"); secret != clientSecret {
		return http.StatusUnauthorized, claims{"error": "invalid_client", "error_description": "not the secret: " + secret}
	}
	granted := p.grants[r.PostFormValue("code")]
	if granted.challenge != oauth2.S256ChallengeFromVerifier(r.PostFormValue("code_verifier")) {
		return http.StatusBadRequest, claims{"error": "invalid_grant"}
	}
	return http.StatusOK, claims{"access_token": "access", "token_type": "Bearer", "id_token": granted.idToken}
}

// approve answers a redirect to the provider with a sound ID token, but for some claims. It returns the callback's path.
func (p *fakeProvider) approve(redirect testsite.Response, changed claims) string {
	return p.approveWithKey(redirect, changed, jose.SigningKey{Algorithm: jose.ES256, Key: p.key})
}

func (p *fakeProvider) approveWithKey(redirect testsite.Response, changed claims, key jose.SigningKey) string {
	p.t.Helper()
	address, err := url.Parse(redirect.Header.Get("Location") + strings.TrimPrefix(redirect.Header.Get("Refresh"), "0; url="))
	testsite.Must(p.t, err)
	asked := address.Query()

	said := claims{"iss": p.URL, "aud": clientID, "sub": "1001", "nonce": asked.Get("nonce"), "exp": time.Now().Add(time.Hour).Unix()}
	maps.Copy(said, changed)
	signer, err := jose.NewSigner(key, nil)
	testsite.Must(p.t, err)
	idToken, err := jwt.Signed(signer).Claims(said).Serialize()
	testsite.Must(p.t, err)

	p.mutex.Lock()
	defer p.mutex.Unlock()
	code := rand.Text()
	p.grants[code] = grant{challenge: asked.Get("code_challenge"), idToken: idToken}
	return "/sign-in/oidc/callback?" + url.Values{"code": {code}, "state": {asked.Get("state")}}.Encode()
}

// visitor is a browser's cookies, without the browser.
type visitor struct {
	site    *testsite.Site
	cookies map[string]string
}

func newVisitor(site *testsite.Site) *visitor {
	return &visitor{site: site, cookies: map[string]string{}}
}

func (v *visitor) do(method, path string, form url.Values) testsite.Response {
	var pairs []string
	for name, value := range v.cookies {
		pairs = append(pairs, name+"="+value)
	}
	response := v.site.Public.Do(method, path, strings.NewReader(form.Encode()),
		"Cookie", strings.Join(pairs, "; "), "Accept-Language", "en")
	for _, cookie := range response.Cookies() {
		v.cookies[cookie.Name] = cookie.Value
		if cookie.MaxAge < 0 {
			delete(v.cookies, cookie.Name)
		}
	}
	return response
}

func (v *visitor) get(path string) testsite.Response { return v.do(http.MethodGet, path, nil) }

// post sends a form, whose fields are names and values in turn.
func (v *visitor) post(path string, fields ...string) testsite.Response {
	form := url.Values{}
	for i := 0; i < len(fields); i += 2 {
		form.Add(fields[i], fields[i+1])
	}
	return v.do(http.MethodPost, path, form)
}

func (v *visitor) begin() testsite.Response { return v.get("/sign-in/oidc").Want(303) }

func (v *visitor) signIn(p *fakeProvider, said claims) testsite.Response {
	return v.get(p.approve(v.begin(), said))
}

func (v *visitor) withPassword(name string) *visitor {
	v.post("/sign-in", "name", name, "password", testsite.Password).Want(303)
	return v
}

func (v *visitor) isSignedIn() bool { return v.get("/account").StatusCode == http.StatusOK }
