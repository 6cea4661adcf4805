package object

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/minio/minio-go/v7"
)

// s3Address is what a storage address and the environment say.
type s3Address struct {
	bucket, prefix string
	endpoint       *url.URL
	region         string
	addressing     minio.BucketLookupType
	// masterClass is the storage class of masters, or empty for the bucket's default.
	masterClass string
	// restoreTier is the speed of restores, or empty for the server's default.
	restoreTier minio.TierType
	restoreDays int
}

const defaultRestoreDays = 7

var (
	s3Options = []string{"endpoint", "region", "addressing", "master_class", "restore_tier", "restore_days"}

	addressingStyles = map[string]minio.BucketLookupType{
		"":        minio.BucketLookupAuto,
		"path":    minio.BucketLookupPath,
		"virtual": minio.BucketLookupDNS,
	}
	restoreTiers = map[string]minio.TierType{
		"":          "",
		"standard":  minio.TierStandard,
		"bulk":      minio.TierBulk,
		"expedited": minio.TierExpedited,
	}

	className = regexp.MustCompile(`^\w*$`)
	// tencentHost matches the endpoints of Tencent COS, and captures the region.
	tencentHost = regexp.MustCompile(`^cos(?:-internal)?\.([a-z0-9-]+)\.(?:myqcloud\.com|tencentcos\.cn)$`)
)

func parseS3Address(location string) (s3Address, error) {
	u, err := url.Parse(location)
	if err != nil || u.Host == "" {
		return s3Address{}, errors.New("the storage address must look like s3://bucket/prefix?endpoint=http://host:port")
	}
	query := u.Query()
	if u.User != nil || strings.Contains(query.Get("endpoint"), "@") {
		return s3Address{}, errors.New("give the storage's credentials in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, not in its address")
	}
	for option := range query {
		if !slices.Contains(s3Options, option) {
			return s3Address{}, fmt.Errorf("the storage address has an unknown option %q; it takes %s", option, strings.Join(s3Options, ", "))
		}
	}

	address := s3Address{bucket: u.Host, prefix: strings.Trim(u.Path, "/")}
	if err := address.readArchiveOptions(query); err != nil {
		return s3Address{}, err
	}
	if err := address.readServerOptions(query); err != nil {
		return s3Address{}, err
	}
	return address, nil
}

func (a *s3Address) readServerOptions(query url.Values) error {
	given := cmp.Or(query.Get("endpoint"), os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL"), "https://s3.amazonaws.com")
	endpoint, err := url.Parse(given)
	if err != nil || endpoint.Scheme != "http" && endpoint.Scheme != "https" || strings.Trim(endpoint.Path, "/") != "" {
		return fmt.Errorf("the storage endpoint %q must look like https://host or http://host:port", given)
	}
	a.endpoint = endpoint
	a.region = cmp.Or(query.Get("region"), os.Getenv("AWS_REGION"), os.Getenv("AWS_DEFAULT_REGION"))

	var known bool
	a.addressing, known = addressingStyles[query.Get("addressing")]
	if !known {
		return fmt.Errorf("the storage's addressing is path or virtual, not %q", query.Get("addressing"))
	}

	// minio-go picks virtual-host style by itself only for Amazon, Google and Aliyun.
	if match := tencentHost.FindStringSubmatch(strings.ToLower(endpoint.Hostname())); match != nil {
		a.addressing = cmp.Or(a.addressing, minio.BucketLookupDNS)
		a.region = cmp.Or(a.region, match[1])
		a.restoreTier = cmp.Or(a.restoreTier, minio.TierStandard)
	}
	return nil
}

func (a *s3Address) readArchiveOptions(query url.Values) error {
	a.masterClass = strings.ToUpper(query.Get("master_class"))
	if !className.MatchString(a.masterClass) {
		return fmt.Errorf("the storage's master_class is a name such as STANDARD_IA or DEEP_ARCHIVE, not %q", query.Get("master_class"))
	}

	var known bool
	a.restoreTier, known = restoreTiers[strings.ToLower(query.Get("restore_tier"))]
	if !known {
		return fmt.Errorf("the storage's restore_tier is standard, bulk or expedited, not %q", query.Get("restore_tier"))
	}

	a.restoreDays = defaultRestoreDays
	if !query.Has("restore_days") {
		return nil
	}
	days, err := strconv.Atoi(query.Get("restore_days"))
	if err != nil || days < 1 {
		return fmt.Errorf("the storage's restore_days is a number from 1, not %q", query.Get("restore_days"))
	}
	a.restoreDays = days
	return nil
}
