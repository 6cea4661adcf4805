package object

import (
	"bytes"
	"context"
	"crypto/md5"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
)

// partSize is the memory that one Put holds. S3 takes 10,000 parts, so 167 GB.
const partSize = 16 << 20

// S3 keeps objects under a prefix of a bucket.
type S3 struct {
	s3Address
	client *minio.Core
}

// NewS3 reads s3://bucket/prefix?endpoint=http://host:port&region=name, and
// takes credentials from the usual AWS_* variables or files.
func NewS3(location string) (*S3, error) {
	address, err := parseS3Address(location)
	if err != nil {
		return nil, err
	}
	transport, err := minio.DefaultTransport(address.endpoint.Scheme == "https")
	if err != nil {
		return nil, err
	}
	transport.ResponseHeaderTimeout = 0
	return connectS3(address, impatient{transport, 20 * time.Second})
}

func connectS3(address s3Address, transport http.RoundTripper) (*S3, error) {
	keys, err := findCredentials()
	if err != nil {
		return nil, err
	}
	client, err := minio.NewCore(address.endpoint.Host, &minio.Options{
		Creds:        keys,
		Transport:    transport,
		Secure:       address.endpoint.Scheme == "https",
		Region:       address.region,
		BucketLookup: address.addressing,
		MaxRetries:   3, // tries in all, within a second
	})
	if err != nil {
		return nil, fmt.Errorf("the storage endpoint: %w", err)
	}
	return &S3{s3Address: address, client: client}, nil
}

// findCredentials asks for a role's keys only where a variable says that there
// is a role. It never probes the network for one.
func findCredentials() (*credentials.Credentials, error) {
	for _, provider := range []credentials.Provider{&credentials.EnvAWS{}, &credentials.FileAWSCredentials{}} {
		if value, err := provider.RetrieveWithCredContext(nil); err == nil && value.AccessKeyID != "" {
			return credentials.New(provider), nil
		}
	}
	for _, name := range []string{"AWS_WEB_IDENTITY_TOKEN_FILE", "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI", "AWS_CONTAINER_CREDENTIALS_FULL_URI"} {
		if os.Getenv(name) != "" {
			return credentials.NewIAM(""), nil
		}
	}
	return nil, errors.New("no S3 credentials: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
}

func (s *S3) name(key string) (string, error) { return path.Join(s.prefix, key), checkKey(key) }

// Put implements Store.
func (s *S3) Put(ctx context.Context, key string, write func(io.Writer) error) error {
	return s.put(ctx, key, "", write)
}

// put drives the multipart upload itself. minio's PutObject takes a source that
// is cut short for one that has ended, and cannot abort once ctx is cancelled.
func (s *S3) put(ctx context.Context, key, class string, write func(io.Writer) error) error {
	name, err := s.name(key)
	if err != nil {
		return err
	}
	u := &upload{S3: s, ctx: ctx, name: name, class: class}
	if err = write(cancellable{ctx, u}); err == nil {
		err = describe("writing", key, u.finish())
	}
	if err != nil && u.id != "" {
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 30*time.Second)
		defer cancel()
		_ = s.client.AbortMultipartUpload(grace, s.bucket, name, u.id)
	}
	return err
}

// upload becomes a multipart upload once it has more than one part.
type upload struct {
	*S3
	ctx      context.Context
	name, id string
	// class is the storage class, or empty for the bucket's default.
	class string
	part  []byte
	sent  []minio.CompletePart
}

func (u *upload) Write(p []byte) (n int, err error) {
	for n < len(p) {
		if len(u.part) == partSize {
			if err := u.sendPart(); err != nil {
				return n, describe("writing", u.name, err)
			}
		}
		// A small object takes little memory, and a large one a single allocation.
		if len(u.part)+len(p)-n > 1<<20 {
			u.part = slices.Grow(u.part, partSize-len(u.part))
		}
		taken := min(len(p)-n, partSize-len(u.part))
		u.part, n = append(u.part, p[n:n+taken]...), n+taken
	}
	return n, nil
}

func (u *upload) sendPart() (err error) {
	if u.id == "" {
		if u.id, err = u.client.NewMultipartUpload(u.ctx, u.bucket, u.name, minio.PutObjectOptions{StorageClass: u.class}); err != nil {
			return err
		}
	}
	number, options := len(u.sent)+1, minio.PutObjectPartOptions{Md5Base64: checksum(u.part), DisableContentSha256: true}
	// Gigabytes may have gone before this part, so a busy or restarting server gets a minute.
	for began, pause := time.Now(), 250*time.Millisecond; ; pause = min(2*pause, 8*time.Second) {
		part, err := u.client.PutObjectPart(u.ctx, u.bucket, u.name, u.id, number, bytes.NewReader(u.part), int64(len(u.part)), options)
		if err == nil {
			u.sent, u.part = append(u.sent, minio.CompletePart{PartNumber: number, ETag: part.ETag}), u.part[:0]
			return nil
		}
		if !slices.Contains(passing, minio.ToErrorResponse(err).StatusCode) || time.Since(began) > time.Minute {
			return err
		}
		select {
		case <-time.After(pause):
		case <-u.ctx.Done():
			return u.ctx.Err()
		}
	}
}

// passing are the statuses after which another try may succeed. With 0 there was no answer.
var passing = []int{0, http.StatusTooManyRequests, http.StatusInternalServerError, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout}

func (u *upload) finish() (err error) {
	if u.id == "" {
		_, err = u.client.PutObject(u.ctx, u.bucket, u.name, bytes.NewReader(u.part), int64(len(u.part)),
			checksum(u.part), "", minio.PutObjectOptions{DisableContentSha256: true, StorageClass: u.class})
	} else if err = u.sendPart(); err == nil {
		_, err = u.client.CompleteMultipartUpload(u.ctx, u.bucket, u.name, u.id, u.sent, minio.PutObjectOptions{})
	}
	return err
}

// checksum is the Content-MD5 by which the server notices damage on the way.
func checksum(data []byte) string {
	sum := md5.Sum(data)
	return base64.StdEncoding.EncodeToString(sum[:])
}

// Open makes one request, and reports its error at once.
func (s *S3) Open(ctx context.Context, key string, offset, length int64) (io.ReadCloser, error) {
	name, err := s.name(key)
	if err != nil {
		return nil, err
	}
	var options minio.GetObjectOptions
	switch {
	case length == 0:
		return nothing(s.Size(ctx, key))
	case length > 0:
		options.Set("Range", fmt.Sprintf("bytes=%d-%d", offset, offset+length-1))
	case offset > 0:
		options.Set("Range", fmt.Sprintf("bytes=%d-", offset))
	}
	body, _, _, err := s.client.GetObject(ctx, s.bucket, name, options)
	if minio.ToErrorResponse(err).Code == "InvalidRange" {
		return nothing(0, nil)
	}
	return body, describe("reading", key, err)
}

// Size implements Store.
func (s *S3) Size(ctx context.Context, key string) (int64, error) {
	info, err := s.stat(ctx, key)
	return info.Size, err
}

// Delete implements Store.
func (s *S3) Delete(ctx context.Context, key string) error {
	name, err := s.name(key)
	if err != nil {
		return err
	}
	return ignoreMissing(describe("deleting", key, s.client.RemoveObject(ctx, s.bucket, name, minio.RemoveObjectOptions{})))
}

// Check implements Store.
func (s *S3) Check(ctx context.Context) error {
	exists, err := s.client.BucketExists(ctx, s.bucket)
	if err == nil && !exists {
		return fmt.Errorf("the S3 bucket %q does not exist: create it first", s.bucket)
	}
	return describe("finding the bucket", s.bucket, err)
}

func describe(doing, key string, err error) error {
	if err == nil {
		return nil
	}
	switch answer := minio.ToErrorResponse(err); {
	case answer.Code == "NoSuchKey":
		err = fs.ErrNotExist
	case answer.Code == "InvalidObjectState":
		err = fmt.Errorf("%w: %w", ErrArchived, err)
	case answer.StatusCode == http.StatusInsufficientStorage || answer.Code == "QuotaExceeded":
		err = fmt.Errorf("%w: %w", syscall.ENOSPC, err)
	}
	return fmt.Errorf("S3: %s %s: %w", doing, key, err)
}

// List implements Store.
func (s *S3) List(ctx context.Context, each func(key string, written time.Time)) error {
	return s.ListUnder(ctx, "", each)
}

// ListUnder is List for the keys that begin with a folder's name and its slash.
func (s *S3) ListUnder(ctx context.Context, folder string, each func(key string, written time.Time)) error {
	prefix := strings.TrimPrefix(s.prefix+"/", "/")
	for found := range s.client.ListObjectsIter(ctx, s.bucket, minio.ListObjectsOptions{Prefix: prefix + folder, Recursive: true}) {
		if found.Err != nil {
			return describe("listing", prefix, found.Err)
		}
		each(strings.TrimPrefix(found.Key, prefix), found.LastModified)
	}
	return ctx.Err()
}
