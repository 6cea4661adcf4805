package oai

import (
	"cmp"
	"encoding/xml"
	"net/url"
	"strings"

	"tapian/internal/element"
	"tapian/internal/exchange"
	"tapian/metadata"
)

type format struct {
	Prefix    string `xml:"metadataPrefix"`
	Schema    string `xml:"schema"`
	Namespace string `xml:"metadataNamespace"`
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

// identity is the answer to Identify.
type identity struct {
	XMLName     xml.Name
	Name        string `xml:"repositoryName"`
	URL         string `xml:"baseURL"`
	Version     string `xml:"protocolVersion"`
	Email       string `xml:"adminEmail"`
	Earliest    string `xml:"earliestDatestamp"`
	Deleted     string `xml:"deletedRecord"`
	Granularity string `xml:"granularity"`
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

func answerName(verb string) xml.Name { return xml.Name{Space: namespace, Local: verb} }

func (r request) identify() (any, error) {
	oldest, _, err := r.catalogue.Publications(r.ctx, metadata.PublicationQuery{ByTime: true, Limit: 1})
	if err != nil {
		return nil, err
	}
	earliest := r.now
	if len(oldest) > 0 {
		earliest = oldest[0].At
	}

	settings := r.catalogue.GetSettings(r.ctx)
	return identity{
		XMLName:     answerName("Identify"),
		Name:        cmp.Or(settings.Text(element.Institution), "Tapian"),
		URL:         r.base + "/oai",
		Version:     "2.0",
		Email:       cmp.Or(settings.Text(element.ContactEmail), "not-set@example.invalid"),
		Earliest:    datestamp(earliest),
		Deleted:     "persistent",
		Granularity: "YYYY-MM-DDThh:mm:ssZ",
	}, nil
}

func (r request) listFormats() (any, error) {
	if r.arguments.Has("identifier") {
		if _, err := r.findPublication(); err != nil {
			return nil, err
		}
	}
	answer := listing{XMLName: answerName("ListMetadataFormats")}
	for _, f := range exchange.HarvestFormats() {
		answer.Formats = append(answer.Formats, format{Prefix: f.Prefix, Schema: f.Schema, Namespace: f.Namespace})
	}
	return answer, nil
}

func (r request) listSets() (any, error) {
	if r.arguments.Has("resumptionToken") {
		return nil, errBadToken
	}
	answer := listing{XMLName: answerName("ListSets")}
	for _, code := range r.catalogue.Codes(r.ctx, "collection") {
		answer.Sets = append(answer.Sets, set{Spec: code.Key, Name: code.Label.Hant})
	}
	return answer, nil
}

func (r request) getRecord() (any, error) {
	publication, err := r.findPublication()
	if err != nil {
		return nil, err
	}
	format, err := r.findFormat()
	if err != nil {
		return nil, err
	}

	records, err := r.records(format, []metadata.Publication{publication})
	if err != nil {
		return nil, err
	}
	return listing{XMLName: answerName("GetRecord"), Records: records}, nil
}

// identifierPrefix is what precedes a rubbing's id in its OAI identifier.
func (r request) identifierPrefix() string {
	host := ""
	if address, err := url.Parse(r.base); err == nil {
		host = address.Hostname()
	}
	return "oai:" + host + ":"
}

var errNoRecord = refuse(idDoesNotExist, "There is no such record.")

// findPublication finds the rubbing that the argument "identifier" names.
func (r request) findPublication() (metadata.Publication, error) {
	id, ours := strings.CutPrefix(r.arguments.Get("identifier"), r.identifierPrefix())
	if !ours || id == "" {
		return metadata.Publication{}, errNoRecord
	}

	found, _, err := r.catalogue.Publications(r.ctx, metadata.PublicationQuery{Rubbing: id, Limit: 1})
	if err != nil {
		return metadata.Publication{}, err
	}
	if len(found) == 0 {
		return metadata.Publication{}, errNoRecord
	}
	return found[0], nil
}

// findFormat finds the format that the argument "metadataPrefix" names.
func (r request) findFormat() (exchange.HarvestFormat, error) {
	var prefixes []string
	for _, f := range exchange.HarvestFormats() {
		if f.Prefix == r.arguments.Get("metadataPrefix") {
			return f, nil
		}
		prefixes = append(prefixes, f.Prefix)
	}
	return exchange.HarvestFormat{}, refuse(cannotDisseminateFormat, "The formats are: "+strings.Join(prefixes, ", ")+".")
}

func (r request) header(p metadata.Publication) header {
	h := header{Identifier: r.identifierPrefix() + p.Rubbing, Datestamp: datestamp(p.At), Set: p.Collection}
	if p.Withdrawn {
		h.Status = "deleted"
	}
	return h
}

func (r request) records(format exchange.HarvestFormat, page []metadata.Publication) ([]record, error) {
	var ids []string
	for _, p := range page {
		ids = append(ids, p.Rubbing)
	}
	contents, err := format.Harvest(r.ctx, r.catalogue, r.base, ids)
	if err != nil {
		return nil, err
	}

	var records []record
	for _, p := range page {
		// A rubbing may have been withdrawn since the page was read.
		p.Withdrawn = contents[p.Rubbing] == ""
		item := record{Header: r.header(p)}
		if !p.Withdrawn {
			item.Metadata = &content{XML: contents[p.Rubbing]}
		}
		records = append(records, item)
	}
	return records, nil
}
