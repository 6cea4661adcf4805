package crosswalk

// DublinCore is simple Dublin Core as OAI-PMH wraps it.
// Each record declares its own namespaces, because a harvest gives it out without the document.
var DublinCore = Standard{
	root: "records",
	record: wrap("oai_dc:dc",
		leaf("dc:title", "title other_titles.title"),
		leaf("dc:creator", "inscriptions.authors.name original.creators.name"),
		leaf("dc:contributor", "making.maker making.other_makers.name making.compiler making.other_compilers.name colophons.author"),
		leaf("dc:subject", "types "+subjects),
		leaf("dc:description", "decoration.description inscriptions.transcriptions.text edition remarks contents_note"),
		leaf("dc:publisher", "holding.institution"),
		leaf("dc:date", "making.date"),
		leaf("dc:type", "dcmi_type work_type collection"),
		leaf("dc:format", "size mounting paper"),
		leaf("dc:identifier", "url accession_no"),
		leaf("dc:source", "original.title"),
		leaf("dc:language", "language_tags"),
		leaf("dc:relation", "series.title "+citations),
		leaf("dc:coverage",
			"original.dynasties:from~to original.worked_out_dynasties:from~to "+
				"original.chinese_date original.western_date original.find_spot"+placeName),
		leaf("dc:rights", "copyright terms_of_use"),
	).withAttributes(
		`xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"`,
		`xmlns:dc="http://purl.org/dc/elements/1.1/"`,
		`xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"`,
		`xsi:schemaLocation="http://www.openarchives.org/OAI/2.0/oai_dc/ http://www.openarchives.org/OAI/2.0/oai_dc.xsd"`,
	),
}
