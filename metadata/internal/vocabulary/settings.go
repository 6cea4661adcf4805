package vocabulary

import (
	"net/url"
	"regexp"
	"strings"

	"tapian/internal/element"
	"tapian/internal/rights"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/schema"
)

// Setting is the value of one setting, or "".
func (s *Snapshot) Setting(key string) string { return s.settings[key] }

// Settings returns the settings that are set.
func (s *Snapshot) Settings() schema.Record {
	record := schema.Record{}
	for _, e := range schema.Settings.Elements {
		if value := s.settings[e.Key]; value != "" {
			record[e.Key] = value
		}
	}
	return record
}

// SaveSettings replaces the settings with some that have been validated as texts.
func (ed *Editor) SaveSettings(after schema.Record) error {
	before := ed.Vocabulary.Settings()
	if schema.Same(before, after) {
		return nil
	}
	for _, e := range schema.Settings.Elements {
		if err := checkSetting(e.Key, after.Text(e.Key)); err != nil {
			return err
		}
		if err := ed.setSetting(e.Key, after.Text(e.Key)); err != nil {
			return err
		}
	}
	return ed.logChange("settings", before, after)
}

// ReadRights puts a newly typed address of a licence into its canonical form.
// One that is stored already is left alone, so that it does not hold up a change to another setting.
func (s *Snapshot) ReadRights(settings schema.Record) error {
	typed := settings.Text(element.RightsURL)
	if typed == "" || typed == s.Setting(element.RightsURL) {
		return nil
	}
	canonical, isKnown := rights.Canonical(typed)
	if !isKnown {
		return noSuchLicence()
	}
	settings[element.RightsURL] = canonical
	return nil
}

func noSuchLicence() error {
	return fault.Errorf(fault.Invalid, element.RightsURL,
		"Give the address of one licence or statement with its version, such as %s or %s.",
		"https://creativecommons.org/licenses/by/4.0/", "https://rightsstatements.org/page/InC/1.0/")
}

var (
	// validEmail is the form that OAI-PMH allows.
	validEmail = regexp.MustCompile(`^\S+@(\S+\.)+\S+$`)
	// storedRights matches what any release may have stored as the address of a licence.
	storedRights = regexp.MustCompile(`^https?://(creativecommons\.org|rightsstatements\.org)/\S+$`)
)

// PatternMark finds the marks in a pattern of file names.
var PatternMark = regexp.MustCompile(`\{(accession|type|range|any)\}`)

// linkSettingPrefix begins the key of each setting that is a link template. The name of the service follows it.
const linkSettingPrefix = "link_"

func checkSetting(key, value string) error {
	switch {
	case value == "":
		return nil
	case key == element.ContactEmail && !validEmail.MatchString(value):
		return fault.Errorf(fault.Invalid, key, "%q is not an e-mail address.", value)
	case key == element.RightsURL && !storedRights.MatchString(value):
		return noSuchLicence()
	case key == element.FileNamePattern:
		return checkFileNamePattern(value)
	case strings.HasPrefix(key, linkSettingPrefix):
		return checkLinkTemplate(key, value)
	}
	return nil
}

func checkFileNamePattern(pattern string) error {
	hasUnknownMark := strings.ContainsAny(PatternMark.ReplaceAllString(pattern, ""), "{}")
	if strings.Count(pattern, "{accession}") != 1 || hasUnknownMark {
		return fault.Errorf(fault.Invalid, element.FileNamePattern,
			"A pattern has {accession} once, and may have {type}, {range} and {any}.")
	}
	return nil
}

func checkLinkTemplate(key, template string) error {
	marks := []string{"{text}"}
	if key == element.LinkMap {
		marks = []string{"{latitude}", "{longitude}"}
	}
	refusal := fault.Errorf(fault.Invalid, key,
		"A link template is an http or https address with %s in its path or query.", strings.Join(marks, " "))

	// A mark in the host does not parse, so a record's text can never choose the site.
	address, err := url.Parse(template)
	if err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https" {
		return refusal
	}
	for _, mark := range marks {
		if !strings.Contains(template, mark) {
			return refusal
		}
	}
	return nil
}
