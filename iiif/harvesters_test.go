package iiif_test

import (
	"encoding/xml"
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"
	"time"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// harvester keeps a copy of the titles that OAI-PMH offers, by id.
type harvester struct {
	site   *testsite.Site
	titles map[string]string
	from   string
	// goesOnFrom picks the next harvest's "from". Harvesters differ in that.
	goesOnFrom func(responseDates, datestamps []string) string
}

type oaiReply struct {
	Date    string `xml:"responseDate"`
	Token   string `xml:"ListRecords>resumptionToken"`
	Records []struct {
		Identifier string `xml:"header>identifier"`
		Datestamp  string `xml:"header>datestamp"`
		Title      string `xml:"metadata>dc>title"`
	} `xml:"ListRecords>record"`
}

// harvest takes what has changed, and calls meanwhile after each page.
func (h *harvester) harvest(t *testing.T, meanwhile func()) {
	query := url.Values{"verb": {"ListRecords"}, "metadataPrefix": {"oai_dc"}}
	if h.from != "" {
		query.Set("from", h.from)
	}
	var responseDates []string
	datestamps := []string{h.from}
	for {
		var reply oaiReply
		testsite.Must(t, xml.Unmarshal([]byte(h.site.Public.Get("/oai?"+query.Encode()).Want(200).Without(`code="bad`).Text), &reply))
		responseDates = append(responseDates, reply.Date)
		for _, record := range reply.Records {
			id := record.Identifier[strings.LastIndex(record.Identifier, ":")+1:]
			h.titles[id] = record.Title
			if record.Title == "" {
				delete(h.titles, id)
			}
			datestamps = append(datestamps, record.Datestamp)
		}
		meanwhile()
		if reply.Token == "" {
			h.from = h.goesOnFrom(responseDates, datestamps)
			return
		}
		query = url.Values{"verb": {"ListRecords"}, "resumptionToken": {reply.Token}}
	}
}

// crawler keeps the ids of the manifests that Change Discovery announces.
type crawler struct {
	site      *testsite.Site
	manifests map[string]bool
	// start and step are the links that it follows: last and prev, or first and next.
	start, step string
	// newest is the latest time that it has seen. It passes over anything that is not later.
	newest time.Time
}

// crawl walks all pages, and calls meanwhile before each.
func (c *crawler) crawl(t *testing.T, meanwhile func()) {
	stream := c.site.Public.Get("/iiif/activity").Want(200).JSON()
	seen := map[string]bool{}
	lastCrawl := c.newest
	for link := stream.Group(c.start); link != nil; {
		meanwhile()
		page := c.site.Public.Get(link.ID()).Want(200).JSON()
		for _, activity := range page.Groups("orderedItems") {
			if activity.Text("type") == "Refresh" {
				continue
			}
			at, err := time.Parse(time.RFC3339, activity.Text("endTime"))
			testsite.Must(t, err)
			id := manifestOf(activity)
			seen[id] = true
			if !at.After(lastCrawl) {
				continue
			}
			c.newest = slices.MaxFunc([]time.Time{c.newest, at}, time.Time.Compare)
			c.manifests[id] = true
			if activity.Text("type") == "Delete" {
				delete(c.manifests, id)
			}
		}
		link = page.Group(c.step)
	}
	total, _ := stream["totalItems"].(float64)
	testenv.Equal(t, "the number of manifests that a crawl met", len(seen), int(total))
}

func manifestOf(activity metadata.Record) string { return path.Base(activity.Group("object").ID()) }
