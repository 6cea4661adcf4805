package oai

import (
	"cmp"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"tapian/internal/exchange"
	"tapian/internal/exchange/marc"
	"tapian/metadata"
)

const (
	namespace = "http://www.openarchives.org/OAI/2.0/"
	pageSize  = 100
)

type format struct {
	Prefix    string `xml:"metadataPrefix"`
	Schema    string `xml:"schema"`
	Namespace string `xml:"metadataNamespace"`
}

var formats = []format{
	{"oai_dc", "http://www.openarchives.org/OAI/2.0/oai_dc.xsd", "http://www.openarchives.org/OAI/2.0/oai_dc/"},
	{"marcxml", "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd", marc.Namespace},
}

type header struct {
	Status     string `xml:"status,attr,omitempty"`
	Identifier string `xml:"identifier"`
	Datestamp  string `xml:"datestamp"`
	Set        string `xml:"setSpec"`
}

type content struct {
	XML string `xml:",innerxml"`
}

type record struct {
	Header   header   `xml:"header"`
	Metadata *content `xml:"metadata"`
}

type set struct {
	Spec string `xml:"setSpec"`
	Name string `xml:"setName"`
}

type resumption struct {
	Size   int    `xml:"completeListSize,attr"`
	Cursor int    `xml:"cursor,attr"`
	Token  string `xml:",chardata"`
}

// listing is the answer to any verb but Identify.
type listing struct {
	XMLName    xml.Name
	Formats    []format    `xml:"metadataFormat"`
	Sets       []set       `xml:"set"`
	Headers    []header    `xml:"header"`
	Records    []record    `xml:"record"`
	Resumption *resumption `xml:"resumptionToken"`
}

func (r request) identify() (any, error) {
	first, _, err := r.catalogue.Publications(r.ctx, metadata.PublicationQuery{ByTime: true, Limit: 1})
	settings := r.catalogue.GetSettings(r.ctx)
	return struct {
		XMLName     xml.Name `xml:"http://www.openarchives.org/OAI/2.0/ Identify"`
		Name        string   `xml:"repositoryName"`
		URL         string   `xml:"baseURL"`
		Version     string   `xml:"protocolVersion"`
		Email       string   `xml:"adminEmail"`
		Earliest    string   `xml:"earliestDatestamp"`
		Deleted     string   `xml:"deletedRecord"`
		Granularity string   `xml:"granularity"`
	}{
		Name: cmp.Or(settings.Text("institution"), "Tapian"), URL: r.base + "/oai", Version: "2.0", Email: cmp.Or(settings.Text("contact_email"), "not-set@example.invalid"),
		Earliest: stamp(append(first, metadata.Publication{At: time.Now()})[0].At), Deleted: "persistent", Granularity: "YYYY-MM-DDThh:mm:ssZ",
	}, err
}

func (r request) find() ([]metadata.Publication, error) {
	id, ours := strings.CutPrefix(r.Get("identifier"), "oai:"+r.host()+":")
	found, _, err := r.catalogue.Publications(r.ctx, metadata.PublicationQuery{Rubbing: id, Limit: 1})
	if err == nil && (!ours || id == "" || len(found) == 0) {
		err = &fault{"idDoesNotExist", "There is no such record."}
	}
	return found, err
}

func (r request) listFormats() (_ any, err error) {
	if r.Has("identifier") {
		_, err = r.find()
	}
	return listing{XMLName: xml.Name{Space: namespace, Local: "ListMetadataFormats"}, Formats: formats}, err
}

var errBadToken = &fault{"badResumptionToken", "This token was not given out here."}

func (r request) listSets() (any, error) {
	if r.Has("resumptionToken") {
		return nil, errBadToken
	}
	answer := listing{XMLName: xml.Name{Space: namespace, Local: "ListSets"}}
	for _, code := range r.catalogue.Codes(r.ctx, "collection") {
		answer.Sets = append(answer.Sets, set{code.Key, code.Label.Hant})
	}
	return answer, nil
}

func (r request) checkFormat() error {
	if !slices.ContainsFunc(formats, func(f format) bool { return f.Prefix == r.Get("metadataPrefix") }) {
		return &fault{"cannotDisseminateFormat", "The formats are oai_dc and marcxml."}
	}
	return nil
}

func (r request) getRecord() (any, error) {
	found, err := r.find()
	if err = cmp.Or(err, r.checkFormat()); err != nil {
		return nil, err
	}
	records, err := r.records(found)
	return listing{XMLName: xml.Name{Space: namespace, Local: "GetRecord"}, Records: records}, err
}

func (r request) header(p metadata.Publication) header {
	return header{map[bool]string{true: "deleted"}[p.Withdrawn], "oai:" + r.host() + ":" + p.Rubbing, stamp(p.At), p.Collection}
}

func (r request) records(page []metadata.Publication) (records []record, err error) {
	var ids []string
	for _, p := range page {
		ids = append(ids, p.Rubbing)
	}
	contents, err := exchange.Harvest(r.ctx, r.catalogue, r.base, r.Get("metadataPrefix") == "oai_dc", ids)
	for _, p := range page {
		// It may have been withdrawn a moment ago.
		p.Withdrawn = contents[p.Rubbing] == ""
		if records = append(records, record{Header: r.header(p)}); !p.Withdrawn {
			records[len(records)-1].Metadata = &content{contents[p.Rubbing]}
		}
	}
	return records, err
}

// dates reads from and until, both of which are inclusive.
func (r request) dates() (from, before time.Time, err error) {
	layout, step := time.RFC3339, time.Second
	if len(cmp.Or(r.Get("from"), r.Get("until"))) == len(time.DateOnly) {
		layout, step = time.DateOnly, 24*time.Hour
	}
	if r.Has("from") {
		from, err = time.Parse(layout, r.Get("from"))
	}
	if r.Has("until") && err == nil {
		before, err = time.Parse(layout, r.Get("until"))
		before = before.Add(step)
	}
	if err != nil || !before.IsZero() && !from.Before(before) {
		err = &fault{"badArgument", "from and until must be true dates of one granularity, and in order."}
	}
	return from, before, err
}

func (r request) list(verb, after string, cursor int) (any, error) {
	from, before, err := r.dates()
	if err = cmp.Or(err, r.checkFormat()); err != nil {
		return nil, err
	}
	page, total, err := r.catalogue.Publications(r.ctx, metadata.PublicationQuery{Collection: r.Get("set"), From: from, Before: before, After: after, Limit: pageSize + 1})
	if err != nil || len(page) == 0 {
		return nil, cmp.Or(err, error(&fault{"noRecordsMatch", "No record matches."}))
	}
	answer := listing{XMLName: xml.Name{Space: namespace, Local: verb}}
	if len(page) > pageSize || after != "" {
		answer.Resumption = &resumption{Size: total, Cursor: cursor}
	}
	if len(page) > pageSize {
		page = page[:pageSize]
		next := maps.Clone(r.Values)
		next["after"], next["cursor"] = []string{page[pageSize-1].Rubbing}, []string{strconv.Itoa(cursor + pageSize)}
		answer.Resumption.Token = token(next)
	}
	if verb == "ListRecords" {
		answer.Records, err = r.records(page)
		return answer, err
	}
	for _, p := range page {
		answer.Headers = append(answer.Headers, r.header(p))
	}
	return answer, nil
}

func (r request) resume() (any, error) {
	verb := r.Get("verb")
	decoded, badBase := base64.RawURLEncoding.DecodeString(r.Get("resumptionToken"))
	first, badQuery := url.ParseQuery(string(decoded))
	after := first.Get("after")
	cursor, badCursor := strconv.ParseUint(first.Get("cursor"), 10, 31)
	first.Del("after")
	first.Del("cursor")
	if r.Values = first; errors.Join(badBase, badQuery, badCursor, r.check()) != nil || r.Get("verb") != verb || metadata.KindOf(after) != metadata.Rubbings {
		return nil, errBadToken
	}
	return r.list(verb, after, int(cursor))
}
