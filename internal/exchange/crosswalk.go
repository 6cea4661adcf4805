package exchange

// This file maps the schema to each XML standard. A test holds every path to the schema, and writes docs/crosswalk.md.

const (
	size      = "size"
	placeName = ":province+county+details+old_name"
	subjects  = "subjects han_stone.subjects.subject han_stone.subjects.keywords oracle_bone.texts.subjects buddhist.image_or_sutra"
	cited     = "citations:title+reference.formatted+volume+page"
)

var wwt0093 = standard{"rubbings", ` standard="WW/T 0093-2018"`, wrap("rubbing",
	wrap("workType", leaf("NSCHclassification", "national_class").required(), leaf("localClassification", "collection sub_collection types")),
	wrap("title",
		leaf("formalTitle", "formal_title").withPinyin().required(), otherTitle("formerTitle", "=原名"),
		otherTitle("firstTitle", "=首題"), otherTitle("headTitle", "=額題"), otherTitle("reverseSideTitle", "=陰首題"), otherTitle("reverseSideHeadTitle", "=陰額題"),
		otherTitle("coverTitle", "=蓋題"), otherTitle("middleTitle", "=中題"), otherTitle("endTitle", "=尾題"), otherTitle("captionTitle", "=箋題"),
		leaf("otherTitle", "title other_titles[type!=原名|首題|額題|陰首題|陰額題|蓋題|中題|尾題|箋題].title").withPinyin()),
	wrap("identifier", leaf("generalRegistrationNumber", "accession_no").required(), leaf("otherLocalNumber", "other_numbers id")),
	each("currentLocation", "holding", leaf("name", "institution").withPinyin(), leaf("geographicLocation", ".:country+city").withPinyin(), leaf("accessionDate", "accession_date")),
	each("creation", "making",
		leaf("rubbingCreator", "maker").withPinyin(), leaf("role", "role"), leaf("additionsToCreator", "maker_note"), leaf("rubbingCreatedDate", "date"), leaf("rubbingCreationPlace", "place").withPinyin(),
		leaf("rubbingCollectionCompiler", "compiler").withPinyin(), leaf("rubbingCollectionCompiledDate", "compiled_date"), leaf("rubbingCollectionCompiledPlace", "compiled_place").withPinyin()),
	leaf("materials", "paper").required(),
	leaf("techniques", "technique ink"),
	wrap("measurements", leaf("mountingFormat", "mounting"), leaf("binding", "binding"), leaf("quantity", "quantity").required(), leaf("dimensions", size), leaf("accesories", "accessories")),
	wrap("description", leaf("engravingDescription", "decoration.description original.carving original.form"), leaf("rubbingDescription", "rubbed_range:position+extent+description remarks"),
		leaf("seriesDescription", "series.title"), leaf("sub-seriesDescription", "series.remarks")),
	leaf("inscriptionsMarks", "colophons:author+date+text seals:seal.title+position"),
	leaf("subject", subjects).withPinyin(),
	leaf("level", "holding.grade"),
	each("currentCondition", "condition", leaf("levelOfCompleteness", "completeness"), leaf("priority", "priority"), leaf("note", "structure ink extraneous notes")),
	each("source", "holding", leaf("ownerOrAgent", "acquired_from").withPinyin(), leaf("transferMode", "acquisition"), leaf("entryDate", "entry_date")),
	leaf("copyrightOrRestrictions", "copyright access"),
	each("exhibitionOrLoanHistory", "exhibition.history", leaf("exhibitionTitle", "title"), leaf("curator", "curator"), leaf("venue", "venue"), leaf("exhibitionDate", "date")),
	each("relatedDigitalResources", "images",
		leaf("digitalResourceIdentificationNumber", "id"), leaf("digitalResourceRelationType", "relation_type"), leaf("digitalResourceFormat", "format"),
		leaf("digitalResourceCreationDate", "capture_date"), leaf("digitalResourceCreator", "creators.name"), leaf("digitalResourceOwner", "owner"),
		leaf("digitalResourceRights", "rights access"), leaf("digitalResourceDescription", ".:type+range+caption"), leaf("digitalResourceLink", "url")),
	each("relatedWorks", "related_works", leaf("relatedWorkIdentifier", "identifier"), leaf("relationshipType", "relationship"), leaf("relatedWorkLink", "link"), leaf("relatedWorkLocation", "location")),
	wrap("relatedKnowledge", leaf("relatedKnowledgeSource", cited+" knowledge.title"), leaf("relatedKnowledgeLink", "knowledge.url")),
	wrap("originalObjectDescription",
		each("responsibility", "inscriptions.authors", leaf("creator", "name").withPinyin(), leaf("role", "role")),
		each("responsibility", "original.creators", leaf("creator", "name").withPinyin(), leaf("role", "role"), leaf("additionsToCreator", "note")),
		wrap("creationDate", leaf("ChineseCalendar", "original.dynasties:from+to original.chinese_date").once(), leaf("GregorianCalendar", "original.western_date")).required(),
		leaf("creationPlace", "original.erected_at"+placeName).withPinyin(), leaf("excavationPlace", "original.find_spot"+placeName).withPinyin(),
		leaf("statementOfRelicsCollection", "original.holding:country+city+name"), leaf("excavationDate", "original.excavation_date"),
		leaf("objectMaterials", "original.material original.material_note"), leaf("authenticity", "original.authenticity inscriptions.authenticity.text")),
	wrap("edition", leaf("editionStatement", "edition")),
	leaf("language", "inscriptions.languages"),
	each("handwriting", "inscriptions", leaf("scriptForm", "script"), leaf("writingAndEngraving", "making making_description"),
		leaf("lineAndCharacterCount", "lines"), leaf("numberOfCharacters", "character_counts:type+count")),
	leaf("fullText", "inscriptions.transcriptions.text"),
	leaf("provenance", "holding.former_owners holding.provenance"),
)}

func otherTitle(name, condition string) node {
	return leaf(name, "other_titles[type"+condition+"].title").withPinyin()
}

var dublinCore = standard{"records", "", wrap("oai_dc:dc",
	leaf("dc:title", "title other_titles.title"),
	leaf("dc:creator", "inscriptions.authors.name original.creators.name"),
	leaf("dc:contributor", "making.maker making.compiler colophons.author"),
	leaf("dc:subject", "types "+subjects),
	leaf("dc:description", "decoration.description inscriptions.transcriptions.text edition remarks"),
	leaf("dc:publisher", "holding.institution"),
	leaf("dc:date", "making.date"),
	leaf("dc:type", "dcmi_type work_type collection"),
	leaf("dc:format", size+" mounting paper"),
	leaf("dc:identifier", "url accession_no"),
	leaf("dc:source", "original.title"),
	leaf("dc:language", "language_tags"),
	leaf("dc:relation", "series.title "+cited),
	leaf("dc:coverage", "original.dynasties:from+to original.chinese_date original.western_date original.find_spot"+placeName),
	leaf("dc:rights", "copyright"),
).with(`xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" ` +
	`xsi:schemaLocation="http://www.openarchives.org/OAI/2.0/oai_dc/ http://www.openarchives.org/OAI/2.0/oai_dc.xsd"`)}

var cdwaLite = standard{"cdwaliteWrap", ` xmlns="http://www.getty.edu/CDWA/CDWALite" xmlns:cdwalite="http://www.getty.edu/CDWA/CDWALite"`, wrap("cdwalite",
	wrap("descriptiveMetadata",
		wrap("objectWorkTypeWrap", leaf("objectWorkType", "work_type")),
		wrap("titleWrap", each("titleSet", ". other_titles", leaf("title", "title"))),
		leaf("displayCreator", "making.maker unknown_maker"),
		wrap("indexingCreatorWrap", wrap("indexingCreatorSet", wrap("nameCreatorSet", leaf("nameCreator", "making.maker unknown_maker")), leaf("roleCreator", "making.role"))),
		leaf("displayMeasurements", size).once(),
		leaf("displayMaterialsTech", "work_type paper ink technique mounting").once(),
		wrap("displayStateEditionWrap", leaf("displayEdition", "edition")),
		leaf("displayCreationDate", "making.date unknown_date"),
		wrap("indexingDatesWrap", each("indexingDatesSet", "making", leaf("earliestDate", "year_from"), leaf("latestDate", "year_to"))),
		wrap("locationWrap",
			wrap("locationSet", leaf("locationName", "holding.institution").with(`cdwalite:type="currentRepository"`), leaf("workID", "accession_no").with(`cdwalite:type="accession"`)),
			wrap("locationSet", leaf("locationName", "original.find_spot"+placeName).with(`cdwalite:type="discoveryLocation"`))),
		wrap("indexingSubjectWrap", wrap("indexingSubjectSet", leaf("subjectTerm", subjects))),
		wrap("classWrap", leaf("classification", "collection types")),
		wrap("descriptiveNoteWrap", wrap("descriptiveNoteSet", leaf("descriptiveNote", "decoration.description remarks").once())),
		wrap("inscriptionsWrap", leaf("inscriptions", "inscriptions.transcriptions.text colophons.text")),
		wrap("relatedWorksWrap", each("relatedWorkSet", "original series", leaf("linkRelatedWork", "url"), leaf("labelRelatedWork", "title")))),
	wrap("administrativeMetadata",
		leaf("rightsWork", "copyright"),
		wrap("recordWrap", leaf("recordID", "id"), leaf("recordType", "record_type")),
		wrap("resourceWrap", each("resourceSet", "images", leaf("linkResource", "url"), leaf("resourceID", "id"), leaf("rightsResource", "rights"), leaf("resourceViewDescription", "caption")))),
)}
