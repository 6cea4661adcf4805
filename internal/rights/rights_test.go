package rights_test

import (
	"testing"

	"tapian/internal/rights"
	"tapian/internal/testenv"
)

func TestAddressesOfPagesBecomeCanonical(t *testing.T) {
	for want, addresses := range map[string][]string{
		"http://rightsstatements.org/vocab/InC/1.0/": {
			"https://rightsstatements.org/page/InC/1.0/?language=en",
			"rightsstatements.org/page/InC/1.0/?language=en",
			"https://www.rightsstatements.org/vocab/inc/1.0",
			"https：//rightsstatements.org/data/InC/1.0/",
		},
		"http://rightsstatements.org/vocab/NoC-OKLR/1.0/": {"http://rightsstatements.org/page/NoC-OKLR/1.0/?relatedURL=x"},
		"http://creativecommons.org/licenses/by-nc-sa/4.0/": {
			"https://creativecommons.org/licenses/by-nc-sa/4.0",
			"https://creativecommons.org/licenses/by-nc-sa/4.0/deed.zh",
			"https://creativecommons.org/licenses/by-nc-sa/4.0/legalcode.zh-Hans#s3a",
			"https://creativecommons.org/licenses/BY-NC-SA/4.0/?ref=chooser-v1",
		},
		"http://creativecommons.org/licenses/by-sa/3.0/tw/": {"https://creativecommons.org/licenses/by-sa/3.0/tw/deed.zh_TW"},
		"http://creativecommons.org/licenses/by/2.5/cn/":    {"//creativecommons.org/licenses/by/2.5/cn/legalcode"},
		"http://creativecommons.org/publicdomain/zero/1.0/": {"https://creativecommons.org/publicdomain/zero/1.0/legalcode.txt"},
		"http://creativecommons.org/publicdomain/mark/1.0/": {"https://creativecommons.org/publicdomain/mark/1.0/deed.zh-hant"},
	} {
		for _, typed := range append(addresses, want) {
			got, _ := rights.Canonical(typed)
			testenv.Equal(t, typed, got, want)
		}
	}
}

func TestAddressesThatNameNoLicence(t *testing.T) {
	for _, typed := range []string{
		"",
		"CC BY 4.0",
		"https://example.org/licenses/by/4.0/",
		"https://creativecommons.org.example.org/licenses/by/4.0/",
		"https://creativecommons.org/",
		"https://creativecommons.org/share-your-work/cclicenses/",
		"https://creativecommons.org/licenses/by/",
		"https://creativecommons.org/licenses/by/5.0/",
		"https://creativecommons.org/licenses/by/4.0/tw/",
		"https://creativecommons.org/licenses/by-sa-nd/4.0/",
		"https://creativecommons.org/licenses/by/4.0/?ref=x https://creativecommons.org/licenses/by-nc/4.0/",
		"https://rightsstatements.org/page/1.0/?language=en",
		"https://rightsstatements.org/page/Inc-XY/1.0/",
		"https://rightsstatements.org/vocab/InC/2.0/",
	} {
		_, isKnown := rights.Canonical(typed)
		testenv.Equal(t, typed, isKnown, false)
	}
}
