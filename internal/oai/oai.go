// Package oai is an OAI-PMH 2.0 repository of what the public may see.
package oai

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"tapian/internal/web"
	"tapian/metadata"
)

// arguments has each verb's required and optional arguments.
var arguments = map[string][2][]string{
	"Identify":            {},
	"ListMetadataFormats": {nil, {"identifier"}},
	"ListSets":            {nil, {"resumptionToken"}},
	"GetRecord":           {{"identifier", "metadataPrefix"}},
	"ListIdentifiers":     {{"metadataPrefix"}, {"from", "until", "set", "resumptionToken"}},
	"ListRecords":         {{"metadataPrefix"}, {"from", "until", "set", "resumptionToken"}},
}

// syntax is what the schema allows of the arguments that a reply repeats.
var syntax = map[string]*regexp.Regexp{
	"metadataPrefix":  regexp.MustCompile(`^[\w\-.!~*'()]+$`),
	"set":             regexp.MustCompile(`^[\w\-.!~*'()]+(:[\w\-.!~*'()]+)*$`),
	"identifier":      regexp.MustCompile(`^([A-Za-z][A-Za-z0-9+.\-]*:[\w\-.!~*'():/]+|[\w\-.]+)$`),
	"from":            datestamp,
	"until":           datestamp,
	"resumptionToken": regexp.MustCompile(`.`),
}

var datestamp = regexp.MustCompile(`^[1-9]\d{3}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?$|^0001-01-01(T00:00:00Z)?$`)

// fault is an error of the protocol, which is an answer like any other.
type fault struct {
	Code    string `xml:"code,attr"`
	Message string `xml:",chardata"`
}

func (f *fault) Error() string { return f.Message }

type reply struct {
	XMLName xml.Name `xml:"http://www.openarchives.org/OAI/2.0/ OAI-PMH"`
	XSI     string   `xml:"xmlns:xsi,attr"`
	Schema  string   `xml:"xsi:schemaLocation,attr"`
	Date    string   `xml:"responseDate"`
	Request struct {
		Arguments []xml.Attr `xml:",any,attr"`
		URL       string     `xml:",chardata"`
	} `xml:"request"`
	Error  *fault `xml:"error"`
	Answer any
}

type request struct {
	ctx       context.Context
	catalogue *metadata.Catalogue
	base      string
	url.Values
}

func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }

// Handler answers GET and POST.
func Handler(site *web.Site) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, 64<<10)
		out := reply{
			XSI: "http://www.w3.org/2001/XMLSchema-instance", Date: stamp(time.Now()),
			Schema: "http://www.openarchives.org/OAI/2.0/ http://www.openarchives.org/OAI/2.0/OAI-PMH.xsd",
		}
		out.Request.URL = site.BaseURL(r) + "/oai"
		err := error(&fault{"badArgument", "The arguments cannot be read."})
		if r.ParseForm() == nil {
			out.Answer, err = request{r.Context(), site.Catalogue, site.BaseURL(r), r.Form}.answer()
		}
		if err != nil && !errors.As(err, &out.Error) {
			web.Problem(w, r, err)
			return
		}
		if out.Error != nil {
			out.Answer = nil
		}
		if out.Error == nil || out.Error.Code != "badVerb" && out.Error.Code != "badArgument" {
			for _, name := range slices.Sorted(maps.Keys(r.Form)) {
				out.Request.Arguments = append(out.Request.Arguments, xml.Attr{Name: xml.Name{Local: name}, Value: r.Form.Get(name)})
			}
		}
		body, err := xml.Marshal(out)
		if err != nil {
			web.Problem(w, r, err)
			return
		}
		w.Header().Set("Cache-Control", "no-store")
		web.Send(w, http.StatusOK, "text/xml; charset=utf-8", append([]byte(xml.Header), body...))
	}
}

func (r request) check() error {
	allowed, ok := arguments[r.Get("verb")]
	if !ok || len(r.Values["verb"]) > 1 {
		return &fault{"badVerb", "Give one verb of: " + strings.Join(slices.Sorted(maps.Keys(arguments)), ", ") + "."}
	}
	for name, values := range r.Values {
		switch {
		case name == "verb":
		case !slices.Contains(slices.Concat(allowed[0], allowed[1]), name):
			return &fault{"badArgument", "This verb takes no argument " + name + "."}
		case len(values) > 1 || !syntax[name].MatchString(values[0]):
			return &fault{"badArgument", "The argument " + name + " is repeated or ill-formed."}
		case name == "resumptionToken" && len(r.Values) > 2:
			return &fault{"badArgument", "A resumptionToken goes with no other argument."}
		}
	}
	for _, name := range allowed[0] {
		if !r.Has(name) && !r.Has("resumptionToken") {
			return &fault{"badArgument", "The argument " + name + " is missing."}
		}
	}
	return nil
}

func (r request) answer() (any, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	switch r.Get("verb") {
	case "Identify":
		return r.identify()
	case "ListMetadataFormats":
		return r.listFormats()
	case "ListSets":
		return r.listSets()
	case "GetRecord":
		return r.getRecord()
	}
	if !r.Has("resumptionToken") {
		return r.list(r.Get("verb"), "", 0)
	}
	return r.resume()
}

func (r request) host() string {
	address, _ := url.Parse(r.base)
	return cmp.Or(address, &url.URL{}).Hostname()
}

// A token holds the first request's arguments and the last id given, so it never expires and any server can take it.
func token(values url.Values) string {
	return base64.RawURLEncoding.EncodeToString([]byte(values.Encode()))
}
