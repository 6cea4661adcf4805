package web

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"time"

	"tapian/internal/throttle"
	"tapian/metadata"
)

// DefaultRate is the requests a second that the public may make from one address.
const DefaultRate = 200

// LimitRate sets that rate, of which half a minute's worth may come at once. With 0 there is no limit.
func (s *Site) LimitRate(perSecond uint16) {
	if s.requests = nil; perSecond > 0 {
		s.requests = throttle.New(30*int(perSecond), time.Second/time.Duration(perSecond))
	}
}

// Admit counts a request of the public, and refuses one too many.
func (s *Site) Admit(w http.ResponseWriter, r *http.Request) error {
	if s.requests == nil || s.requests.Try(s.ClientAddress(r), time.Now()) {
		return nil
	}
	if s.proxies == nil && r.Header.Get("X-Forwarded-For") != "" {
		s.adviseOnce.Do(func() {
			slog.Warn("all clients of a proxy share one rate limit; name the proxy in --trusted-proxies", "sender", s.ClientAddress(r))
		})
	}
	w.Header().Set("Retry-After", "1")
	return metadata.Errorf(metadata.Throttled, "", "Too many requests have come from your address. Wait a moment, then try again.")
}

// TrustProxies names the addresses or networks whose X-Forwarded-For is believed.
func (s *Site) TrustProxies(networks []string) error {
	for _, text := range networks {
		text = strings.TrimSpace(text)
		network, err := netip.ParsePrefix(text)
		if address, notOne := netip.ParseAddr(text); notOne == nil {
			network, err = address.Prefix(address.BitLen())
		}
		if err != nil {
			return fmt.Errorf("the trusted proxy %q must look like 127.0.0.1 or 10.0.0.0/8", text)
		}
		s.proxies = append(s.proxies, network)
	}
	return nil
}

// ClientAddress is whom a request is counted against: the nearest sender that is no trusted proxy.
func (s *Site) ClientAddress(r *http.Request) string {
	address := parseAddress(r.RemoteAddr)
	// Each proxy adds its own sender at the end. What stands before that, anyone may have written.
	for _, hop := range slices.Backward(strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")) {
		sender := parseAddress(strings.TrimSpace(hop))
		if !sender.IsValid() || !slices.ContainsFunc(s.proxies, func(proxy netip.Prefix) bool { return proxy.Contains(address) }) {
			break
		}
		address = sender
	}
	if address.Is6() {
		// One machine may have a whole /64.
		network, _ := address.Prefix(64)
		return network.String()
	}
	return address.String()
}

func parseAddress(text string) netip.Addr {
	address, err := netip.ParseAddr(text)
	if err != nil {
		withPort, _ := netip.ParseAddrPort(text)
		address = withPort.Addr()
	}
	return address.Unmap().WithZone("")
}
