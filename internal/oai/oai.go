// Package oai is an OAI-PMH 2.0 repository of what the public may see.
package oai

import (
	"context"
	"encoding/xml"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"time"

	"tapian/internal/web"
	"tapian/metadata"
)

const namespace = "http://www.openarchives.org/OAI/2.0/"

// The codes of the protocol's errors.
const (
	badArgument             = "badArgument"
	badResumptionToken      = "badResumptionToken"
	badVerb                 = "badVerb"
	cannotDisseminateFormat = "cannotDisseminateFormat"
	idDoesNotExist          = "idDoesNotExist"
	noRecordsMatch          = "noRecordsMatch"
)

// protocolError is an error that OAI-PMH defines. It is sent with status 200, like any other answer.
type protocolError struct {
	Code    string `xml:"code,attr"`
	Message string `xml:",chardata"`
}

func (e *protocolError) Error() string { return e.Message }

func refuse(code, message string) error { return &protocolError{Code: code, Message: message} }

// reply is the document that every request gets. It holds an Error or an Answer.
type reply struct {
	XMLName xml.Name       `xml:"http://www.openarchives.org/OAI/2.0/ OAI-PMH"`
	XSI     string         `xml:"xmlns:xsi,attr"`
	Schema  string         `xml:"xsi:schemaLocation,attr"`
	Date    string         `xml:"responseDate"`
	Request echoedRequest  `xml:"request"`
	Error   *protocolError `xml:"error"`
	Answer  any
}

type echoedRequest struct {
	Arguments []xml.Attr `xml:",any,attr"`
	URL       string     `xml:",chardata"`
}

type request struct {
	ctx       context.Context
	catalogue *metadata.Catalogue
	// base is the site's public address.
	base      string
	arguments url.Values
	// now is the date of the response.
	now time.Time
}

func datestamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }

// Handler answers GET and POST. The caller must limit the length of the query and the body.
func Handler(site *web.Site) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		body, err := replyTo(site, r)
		if err != nil {
			web.Problem(w, r, err)
			return
		}
		w.Header().Set("Cache-Control", "no-store")
		web.Send(w, http.StatusOK, "text/xml; charset=utf-8", append([]byte(xml.Header), body...))
	}
}

// replyTo returns the XML of a reply. It fails only on a fault of the system.
func replyTo(site *web.Site, r *http.Request) ([]byte, error) {
	// The date is taken first, so that a harvester who goes on from it misses no change.
	now, err := site.Catalogue.PublishedUntil(r.Context())
	if err != nil {
		return nil, err
	}
	out := reply{
		XSI:     "http://www.w3.org/2001/XMLSchema-instance",
		Schema:  namespace + " " + namespace + "OAI-PMH.xsd",
		Date:    datestamp(now),
		Request: echoedRequest{URL: site.BaseURL(r) + "/oai"},
	}

	answer, err := answerTo(site, r, now)
	if err != nil && !errors.As(err, &out.Error) {
		return nil, err
	}
	out.Answer = answer

	// The protocol repeats the arguments only if they are valid.
	invalid := out.Error != nil && (out.Error.Code == badVerb || out.Error.Code == badArgument)
	if !invalid {
		out.Request.Arguments = asAttributes(r.Form)
	}
	return xml.Marshal(out)
}

func asAttributes(arguments url.Values) []xml.Attr {
	var attributes []xml.Attr
	for _, name := range slices.Sorted(maps.Keys(arguments)) {
		attributes = append(attributes, xml.Attr{Name: xml.Name{Local: name}, Value: arguments.Get(name)})
	}
	return attributes
}

func answerTo(site *web.Site, incoming *http.Request, now time.Time) (any, error) {
	if err := incoming.ParseForm(); err != nil {
		return nil, refuse(badArgument, "The arguments cannot be read.")
	}
	if err := checkArguments(incoming.Form); err != nil {
		return nil, err
	}

	r := request{
		ctx:       incoming.Context(),
		catalogue: site.Catalogue,
		base:      site.BaseURL(incoming),
		arguments: incoming.Form,
		now:       now,
	}
	switch r.arguments.Get("verb") {
	case "Identify":
		return r.identify()
	case "ListMetadataFormats":
		return r.listFormats()
	case "ListSets":
		return r.listSets()
	case "GetRecord":
		return r.getRecord()
	default:
		return r.list()
	}
}
