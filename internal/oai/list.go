package oai

import (
	"encoding/base64"
	"maps"
	"net/url"
	"strconv"
	"time"

	"tapian/metadata"
)

const pageSize = 100

var errBadToken = refuse(badResumptionToken, "This token was not given out here.")

// position is how far a harvester has come in a list.
type position struct {
	// after is the id of the last rubbing that it was given, and cursor is how many it was given.
	after  string
	cursor int
	// stamp is the time of that rubbing. The list is in the order of time, so a record that changes during a harvest comes
	// at its end. A token of an earlier release has no stamp, and its list goes on in the order of ids.
	stamp time.Time
}

func (p position) isByTime() bool { return p.after == "" || !p.stamp.IsZero() }

type resumption struct {
	Size   int    `xml:"completeListSize,attr"`
	Cursor int    `xml:"cursor,attr"`
	Token  string `xml:",chardata"`
}

// list answers ListIdentifiers and ListRecords.
func (r request) list() (any, error) {
	if !r.arguments.Has("resumptionToken") {
		return r.listFrom(position{})
	}

	first, at, err := decodeToken(r.arguments.Get("resumptionToken"))
	if err != nil {
		return nil, err
	}
	if first.Get("verb") != r.arguments.Get("verb") {
		return nil, errBadToken
	}
	r.arguments = first
	return r.listFrom(at)
}

func (r request) listFrom(at position) (any, error) {
	from, before, err := readDates(r.arguments)
	if err != nil {
		return nil, err
	}
	format, err := r.findFormat()
	if err != nil {
		return nil, err
	}

	// The one beyond a page tells whether another page follows.
	page, total, err := r.catalogue.Publications(r.ctx, metadata.PublicationQuery{
		Collection: r.arguments.Get("set"),
		From:       from,
		Before:     before,
		After:      at.after,
		AfterTime:  at.stamp,
		ByTime:     at.isByTime(),
		Limit:      pageSize + 1,
	})
	if err != nil {
		return nil, err
	}
	if len(page) == 0 {
		return nil, refuse(noRecordsMatch, "No record matches.")
	}

	if at.isByTime() {
		total += at.cursor
	}

	verb := r.arguments.Get("verb")
	answer := listing{XMLName: answerName(verb)}
	switch {
	case len(page) > pageSize:
		page = page[:pageSize]
		next := position{after: page[pageSize-1].Rubbing, cursor: at.cursor + pageSize}
		if at.isByTime() {
			next.stamp = page[pageSize-1].At
		}
		answer.Resumption = &resumption{Size: total, Cursor: at.cursor, Token: encodeToken(r.arguments, next)}
	case at.after != "":
		// An empty token marks the last of several pages.
		answer.Resumption = &resumption{Size: total, Cursor: at.cursor}
	}

	if verb == "ListIdentifiers" {
		for _, p := range page {
			answer.Headers = append(answer.Headers, r.header(p))
		}
		return answer, nil
	}
	answer.Records, err = r.records(format, page)
	if err != nil {
		return nil, err
	}
	return answer, nil
}

// encodeToken packs the first request's arguments and a position, so a token never expires and any server can take it.
func encodeToken(first url.Values, at position) string {
	values := maps.Clone(first)
	values.Set("after", at.after)
	values.Set("cursor", strconv.Itoa(at.cursor))
	if !at.stamp.IsZero() {
		values.Set("stamp", at.stamp.Format(time.RFC3339Nano))
	}
	return base64.RawURLEncoding.EncodeToString([]byte(values.Encode()))
}

func decodeToken(token string) (first url.Values, at position, err error) {
	decoded, err := base64.RawURLEncoding.DecodeString(token)
	if err != nil {
		return nil, position{}, errBadToken
	}
	values, err := url.ParseQuery(string(decoded))
	if err != nil {
		return nil, position{}, errBadToken
	}

	after := values.Get("after")
	cursor, err := strconv.ParseUint(values.Get("cursor"), 10, 31)
	if err != nil || metadata.KindOf(after) != metadata.Rubbings {
		return nil, position{}, errBadToken
	}

	at = position{after: after, cursor: int(cursor)}
	if values.Has("stamp") {
		at.stamp, err = time.Parse(time.RFC3339, values.Get("stamp"))
		if err != nil {
			return nil, position{}, errBadToken
		}
	}

	values.Del("stamp")
	values.Del("after")
	values.Del("cursor")
	if err := checkArguments(values); err != nil {
		return nil, position{}, errBadToken
	}
	return values, at, nil
}
