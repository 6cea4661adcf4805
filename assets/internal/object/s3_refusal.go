package object

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strings"

	"github.com/minio/minio-go/v7"
)

// ExplainRefusal adds the likely cause to an error of Check.
func (s *S3) ExplainRefusal(ctx context.Context, refusal error) error {
	var unknownHost *net.DNSError
	if errors.As(refusal, &unknownHost) && strings.HasPrefix(unknownHost.Name, s.bucket+".") {
		return fmt.Errorf("%w; check the endpoint or, if its buckets have no host names of their own, set addressing=path", refusal)
	}
	var answer minio.ErrorResponse
	if !errors.As(refusal, &answer) {
		return refusal
	}

	// The answer to Check has no body, so a listing is asked for the server's own words.
	for found := range s.client.ListObjectsIter(ctx, s.bucket, minio.ListObjectsOptions{MaxKeys: 1}) {
		if errors.As(found.Err, &answer) {
			refusal = describe("finding the bucket", s.bucket, found.Err)
		}
		break
	}
	cause := likelyCause(answer.Code)
	if cause == "" {
		return refusal
	}
	return fmt.Errorf("%w (%s): %s", refusal, answer.Code, cause)
}

func likelyCause(code string) string {
	switch code {
	case "PathStyleDomainForbidden", "SecondLevelDomainForbidden":
		return "this server takes only virtual-host style, so set addressing=virtual in the storage address"
	case "InvalidAccessKeyId":
		return "check AWS_ACCESS_KEY_ID, and that the endpoint is that of its account"
	case "SignatureDoesNotMatch":
		return "check AWS_SECRET_ACCESS_KEY and the region"
	case "RequestTimeTooSkewed":
		return "set this machine's clock"
	case "AuthorizationHeaderMalformed", "PermanentRedirect", "InvalidRegion":
		return "the bucket is probably in another region, so check region and endpoint in the storage address"
	case "AccessDenied":
		return "the keys may be wrong or lack s3:ListBucket on this bucket, or the server may need addressing=virtual in the storage address"
	default:
		return ""
	}
}
